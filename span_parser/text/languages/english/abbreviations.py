"""Which full stops belong to the word before them."""

import re

from span_parser.text.strings import word_set

# These lead into what follows, so no sentence ends on one.
_LEADING = word_set("""
    mr mrs ms mx messrs mme mlle dr drs prof profs rev revd hon gov sen sens rep reps pres gen lt lieut col
    maj capt cpl sgt pvt pfc adm cmdr cdr brig supt insp det atty amb cllr msgr fr mt e.g i.e cf viz vs v p.s
    p.p.s esp incl excl attn
""")
_ALSO_WORDS = word_set("ms rep reps gen hon rev col brig det V ESP MS FR MT MX PFC CF")
_ALWAYS = word_set("""
    jr sr esq inc corp co cos ltd bros plc dept univ assn assoc govt intl natl mfg st ave blvd rd hwy ste bldg
    ft etc al ibid approx qtd cir cong feb apr aug sept sep oct nov dec tues thur thurs fri ariz calif colo
    conn fla ga kan ky md mich minn neb nev okla tenn va vt wis wyo oz lb lbs tbsp tsp hrs yrs spp subsp pp
    misc avg eg ie resp appt acct
""")
# These close a name or a list, so an ordinary word with a capital after one starts a sentence.
CLOSING = word_set("jr sr esq inc corp co ltd bros plc etc")
# Without their capital, these are ordinary words.
_WITH_A_CAPITAL = word_set("Jan Mar Jun Jul Mon Tue Wed Thu Ala Del Ill La Mo Mont Ore Pa Penn Tex Apt")
# These are also ordinary words, or units that are usually written without a stop.
_BEFORE_A_NUMBER = word_set("""
    no nos fig figs vol vols ch chap sec sect art para eq eqs eqn ref refs ex ext tel op pt ca est ed eds ver
    app jan mar jun jul mon tue wed thu sat sun rs apt suppl min max rm fl pg nr tab
""")
# After one of these, a single letter is a label and no initial.
_LABELLED = word_set("""
    vitamin vitamins hepatitis plan type grade class group appendix annex exhibit figure table part section
    phase stage category option model series size level point gate row block building room platform terminal
    letter war generation factor protein complex schedule title chapter act volume team side
""")
# Between one of these and a stop, `I` is the pronoun.
_BEFORE_THE_PRONOUN = word_set("""
    do did am was have had can could will would shall should must may might than nor said
""")
_DOTTED = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]|(?i:ph\.d|[bm]\.sc|ll\.[bm])|[A-Z]\.[A-Z][a-z]")
_NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,4}")


def leads_on(word: str) -> bool:
    """Whether `word` and a full stop make an abbreviation that cannot end a sentence, such as `Dr.`."""
    return word.lower() in _LEADING and word not in _ALSO_WORDS


def abbreviation_kind(word: str) -> str | None:
    """The reason to think that a stop after `word` is part of it, if there is one."""
    lower = word.lower()
    if leads_on(word):
        return "leading"
    if _DOTTED.fullmatch(word):
        return "dotted"
    if lower in _ALWAYS and word != "Al":
        return "listed"
    if len(word) == 1 and word.isalpha():
        return "letter"
    if word in _WITH_A_CAPITAL:
        return "capital"
    if lower in _BEFORE_A_NUMBER:
        return "numbered"
    return "consonants" if _NO_VOWEL.fullmatch(word) else None


def is_abbreviation(word: str, following: str) -> bool:
    """Whether the full stop between `word` and `following` is part of `word`."""
    kind, first = abbreviation_kind(word), following[:1]
    if kind in ("leading", "dotted", "letter"):
        return True
    if kind == "listed":
        return not (len(word) == 2 and word.isupper() and not first.islower())
    if not word.isalpha():
        return False
    if first in (",", ";", ":") or following in ("'s", "’s"):
        return True
    if first.isdigit() or first == "#" or (first.isupper() and following[1:2].isdigit()):
        return word.lower() in _BEFORE_A_NUMBER
    if kind == "capital":
        return first.islower() or first in ("&", "-", "–", "/")
    return first.islower() and (word.lower() in ("ed", "eds") or _NO_VOWEL.fullmatch(word) is not None)


def is_no_initial(previous: str, letter: str) -> bool:
    """Whether a single letter is a word of its own, as in `vitamin C` and `so do I`."""
    return previous.lower() in _LABELLED or (letter == "I" and previous in _BEFORE_THE_PRONOUN)


# A capital on one of these marks a new sentence, not a name.
SENTENCE_OPENERS = word_set("""
    A About According After All Also Although An And Another Any Are As At Because Before Both But By Can
    Could Despite Did Do Does During Each Even Every Finally For From Furthermore Had Has Have He Her Here His
    How However I If In Instead Is It Its Just Later Let Many Maybe Meanwhile Moreover Most Much My
    Nevertheless No Nobody None Nor Not Nothing Now Of On Once One Only Or Other Others Our Perhaps Please
    Several She Should Since So Some Still Such Thank Thanks That The Their Then There Therefore These They
    This Those Though Thus To Today Under Unless Until Was We Were What When Where Whether Which While Who Why
    With Without Would Yes Yet You Your
""")
