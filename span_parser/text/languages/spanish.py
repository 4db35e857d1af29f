"""Spanish as AnCora writes it: `¿` and `¡` are tokens; `del`, `hacerlo` and `20%` are whole."""

from span_parser.text.languages.rules import KnownAbbreviations, Tokeniser, language_by_rule

_ABBREVIATIONS = KnownAbbreviations(
    titles="""sr sra srta sres sras dr dra dres Dña Dª prof profa lic ing arq Gral Cnel Tte Mons Excmo Excma
        Ilmo Ilma Sto Sta St Mr Mrs av avda pza cf cfr vs ej p.ej""",
    before_numbers="""art arts cap fig figs p pp pág págs vol núm No nro n m min tel tfno apdo ed ene feb
        mar abr may jun jul ago sep sept oct nov dic""",
    closers="etc dcha izq izqda",
    others="""ud uds vd vds aprox admón cía dpto depto ed pág págs núm máx mín ptas kms EE UU JJ OO CC AA RR
        HH Ltda Inc Jr Hnos""",
)
_WHOLE = (
    r"\d{1,9}+(?:[.,]\d{1,9}+)?% | [°º][CF](?!\w) | [cC]/(?!\w) | [nN]\.?[°º] | \d{1,4}+\.(?:[ºª°]|er(?!\w))"
)

SPANISH = language_by_rule(
    Tokeniser(_ABBREVIATIONS, "-'/", _WHOLE),
    openers="""El La Los Las Lo Un Una Este Esta Estos Estas Esto Ese Esa Eso Él Ella Ellos Yo Se Su Sus No
        Pero Sin En Con Por Para Al Según Tras Desde Si Cuando Aunque Como Además También Así Luego Después
        Es Hay Ya Ahora Todo Todos""",
    dangling="el la los las un una de del al a y o en con por para que se su sus",
)
