"""Which full stops belong to the word before them."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These lead into what follows, so no sentence ends on one.
_LEADING = _words("""
    mr mrs ms messrs mme mlle dr drs prof rev hon gov sen sens rep reps pres gen lt col maj capt cpl sgt pvt
    adm cmdr supt mt e.g i.e cf viz vs v p.s p.p.s
""")
_ALWAYS = _words("""
    jr sr esq inc corp co cos ltd bros plc dept univ assn govt st ave blvd rd hwy ste ft etc al ibid approx
    qtd cir cong feb apr aug sept sep oct nov dec tues thurs fri ariz calif colo conn fla ga kan ky md mich
    minn neb nev okla tenn va vt wis wyo oz lb lbs spp subsp pp
""")
# These are also ordinary words, or units that are usually written without a stop.
_BEFORE_A_NUMBER = _words("""
    no nos fig figs vol vols ch chap sec sect art para eq eqs ref refs ex ext tel op pt ca est ed eds ver app
    jan mar jun jul mon tue wed thu sat sun rs apt suppl min max
""")
_DOTTED = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]|(?i:ph\.d|[bm]\.sc|ll\.[bm])|[A-Z]\.[A-Z][a-z]")
_NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,4}")


def leads_on(word: str) -> bool:
    """Whether `word` and a full stop make an abbreviation that cannot end a sentence, such as `Dr.`."""
    # In lower case, these are a unit and words.
    return word.lower() in _LEADING and word not in ("ms", "rep", "reps", "gen", "hon", "rev", "V")


def is_abbreviation(word: str, following: str) -> bool:
    """Whether the full stop between `word` and `following` is part of `word`."""
    lower = word.lower()
    if leads_on(word) or _DOTTED.fullmatch(word):
        return True
    if lower in _ALWAYS:
        return word != "Al" and not (len(word) == 2 and word.isupper() and not following[:1].islower())
    if not word.isalpha():
        return False
    if len(word) == 1 or following[:1] in (",", ";", ":"):
        return True
    if following[:1].isdigit() or (following[:1].isupper() and following[1:2].isdigit()):
        return lower in _BEFORE_A_NUMBER
    return following[:1].islower() and (lower in ("ed", "eds") or _NO_VOWEL.fullmatch(word) is not None)


# A capital on one of these marks a new sentence, not a name.
SENTENCE_OPENERS = _words("""
    A About According After All Also Although An And Another Any Are As At Because Before Both But By Can
    Could Despite Did Do Does During Each Even Every Finally For From Furthermore Had Has Have He Her Here His
    How However I If In Instead Is It Its Just Later Let Many Maybe Meanwhile Moreover Most Much My
    Nevertheless No Nobody None Nor Not Nothing Now Of On Once One Only Or Other Others Our Perhaps Please
    Several She Should Since So Some Still Such Thank Thanks That The Their Then There Therefore These They
    This Those Though Thus To Today Under Unless Until Was We Were What When Where Whether Which While Who Why
    With Without Would Yes Yet You Your
""")
