"""Classes of unknown words. A grammar that has the word `<unk>` reads each unknown word as its class."""

from collections.abc import Container

UNKNOWN = "<unk>"

_SUFFIXES = ("ing", "ed", "ly", "ion", "est", "er", "al", "ity", "ive", "ous", "ble", "ic", "ss", "s", "y")


def word_classes(token: str, first: bool) -> list[str]:
    """From the most telling class, such as `<unk-capital-ing>`, to `<unk>`."""
    features = []
    if any(character.isdigit() for character in token):
        features.append("digit")
    elif not any(character.isalpha() for character in token):
        features.append("symbol")
    elif token[0].isupper():
        features.append("upper" if token.isupper() else "opening" if first else "capital")
    if "-" in token:
        features.append("hyphen")
    lowered = token.lower()
    suffixes = [suffix for suffix in _SUFFIXES if lowered.endswith(suffix) and len(token) > len(suffix) + 1]
    features += suffixes[:1]
    return [f"<{'-'.join(['unk', *features[:kept]])}>" for kept in range(len(features), -1, -1)]


def is_class(word: str) -> bool:
    return word == UNKNOWN or word.startswith("<unk-")


def known_form(token: str, first: bool, words: Container[str]) -> str:
    """The token; or else the same in lower case, if it opens the sentence; or else its best known class."""
    if token in words or UNKNOWN not in words:
        return token
    if first and token.lower() in words:
        return token.lower()
    return next(form for form in word_classes(token, first) if form in words)
