"""Any other language that puts spaces between words: punctuation is split off, and no word is cut."""

from span_parser.text.languages.rules import SIGNED_NUMBER, KnownAbbreviations, Tokeniser, language_by_rule

_ABBREVIATIONS = KnownAbbreviations(
    titles="dr Dra prof Mr Mrs Ms Mme Sr Sra Sig Dott Hr Ing Mgr St vs",
    before_numbers="art ca fig nr No p pp vol",
    closers="etc",
)

NEUTRAL = language_by_rule(Tokeniser(_ABBREVIATIONS, "-'", SIGNED_NUMBER))
