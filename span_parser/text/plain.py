"""One spelling for each kind of quote, dash and bracket: the copy of a token that the encoder reads.

Models are trained on these forms, so a change here means training them again.
"""

import re
import unicodedata

_WHOLE_TOKENS = {"``": '"', "''": '"', "‘‘": '"', "’’": '"'}
_ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPES |= {"\\/": "/", "\\*": "*"}
_ESCAPE = re.compile("|".join(map(re.escape, _ESCAPES)))
_CHARACTERS = str.maketrans(
    dict.fromkeys("“”„‟«»″＂", '"')
    | dict.fromkeys("‘’‚‛‹›′´ʼ`＇", "'")
    | dict.fromkeys("‐‑‒–−", "-")
    | dict.fromkeys("—―⸺⸻", "--")
    | {"。": ".", "、": ","}
)
_DASH = re.compile(r"-{2,}")
_ELLIPSIS = re.compile(r"\.(?: ?\.)+")


def plain_form(token: str) -> str:
    """The token with straight quotes, real brackets, `--` for a long dash and `...` for an ellipsis.

    Case and accents stay. Invisible characters go, unless the token has nothing else.
    """
    if token.isascii() and token.isalnum():
        return token
    if token in _WHOLE_TOKENS:
        return _WHOLE_TOKENS[token]
    plain = _ESCAPE.sub(lambda match: _ESCAPES[match.group()], token).translate(_CHARACTERS)
    if not (plain.isascii() and plain.isprintable()):
        plain = unicodedata.normalize("NFKC", plain).translate(_CHARACTERS)
        plain = "".join(c for c in plain if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    if _DASH.fullmatch(plain):
        return "--"
    if _ELLIPSIS.fullmatch(plain):
        return "..."
    return plain or token
