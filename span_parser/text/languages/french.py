"""French as Sequoia writes it: `l'` `orage`, `dit` `-il`, `ex-` `chef`; `du` and `aujourd'hui` are whole."""

import re

from span_parser.text.languages.rules import SIGNED_NUMBER, KnownAbbreviations, Tokeniser, language_by_rule

_ABBREVIATIONS = KnownAbbreviations(
    titles="M MM Mme Mmes Mlle Mlles Mgr Me Dr Pr Prof Mr Mrs St Ste cf c.-à-d c-à-d vs av apr bd boul",
    before_numbers="""art al p pp vol chap fig no n t tab tél réf env min max éd coll janv févr fév avr
        juill juil sept oct nov déc""",
    closers="etc",
    others="""ex env éd réf hab ibid op cit resp suiv trad dir coll Cie Inc Ltd Jr janv févr avr juill oct
        nov déc""",
)
_WHOLE = rf"""
      (?i:[cçdjlmnst]|(?:jus|lors|puis|quoi)?qu)'(?!')
    | \w++\((?i:n?e|e?s)\)s?(?!\w)    # candidat(e)s
    | °[CF](?!\w) | [nN]° | {SIGNED_NUMBER}
"""
_PREFIX = re.compile(
    r"(?:[Ee]x|[Aa]nti|[Nn]on|(?!auto|micro|moto|photo|radio|vidéo)[a-zé]{3,12}o)-(?=[^\W\d])"
)
_CLITICS = "je|tu|ils?|elles?|on|nous|vous|ce|moi|toi|les?|la|lui|leur|y|en|là|ci"
_LAST_CLITIC = re.compile(rf"(?i)(?:-t)?-(?:{_CLITICS})\Z|-[mt]'(?=(?:en|y)\Z)")
_COMPOUND = re.compile(
    r"(?i)(?:rendez-vous|garde-à-vous|chez-(?:moi|toi)|(?:celui|celles?|ceux|jusque|par|de)-(?:ci|là))\Z"
)
_MOST_CLITICS = 3


def _cuts(word: str) -> list[int]:
    if "-" not in word or _COMPOUND.match(word):
        return []
    cuts: list[int] = []
    end = len(word)
    while len(cuts) < _MOST_CLITICS and (clitic := _LAST_CLITIC.search(word, 1, end)):
        cuts += [clitic.end()] if clitic.end() < end else []
        cuts.append(end := clitic.start())
    if not cuts and (prefix := _PREFIX.match(word)):
        cuts.append(prefix.end())
    return cuts[::-1]


FRENCH = language_by_rule(
    Tokeniser(_ABBREVIATIONS, "-'", _WHOLE, _cuts),
    openers="""Le La Les L Un Une Des Ce Cet Cette Ces C Ça Cela Il Ils Elle Elles On Nous Vous Je J Tu Mais
        Et Or Donc Puis Ensuite Enfin Ainsi Alors Cependant En Dans Pour Par Sur Avec Après Depuis Selon Si
        Quand Au À Son Sa Ses Leur Tout Tous""",
    dangling="le la les un une des de du au aux à et ou en dans pour par sur avec que qui ne se son sa ses",
)
