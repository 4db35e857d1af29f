"""Indonesian as ICON writes it: every hyphen is a token, and so are `nya`, `ku` and `mu` as pronouns."""

import re

from span_parser.text.languages.rules import KnownAbbreviations, Tokeniser, language_by_rule
from span_parser.text.strings import word_set

_ABBREVIATIONS = KnownAbbreviations(
    titles="""dr drg Drs Dra prof Ir Hj KH Bpk Sdr Sdri Ny Nn Tn Yth Moh Muh Mr Mrs St PT CV UD jl jln Gg
        kab kec kel Prov Jend Letjen Mayjen Brigjen Kol Pol Purn Rp a.n u.p s.d vs""",
    before_numbers="no hlm hal tgl telp vol th thn pkl",
    closers="dll dsb dst",
    others="dkk tsb yg dgn Tbk Inc Ltd Corp Pte Co Jr SH SE",
)
_WHOLE = r"Rp\.?(?=\d)"

# Adverbs, conjunctions and roots whose `nya` is no pronoun.
_NOT_POSSESSED = word_set(
    """chechnya hanya nyonya misalnya biasanya lainnya akhirnya adanya antaranya umumnya tampaknya nampaknya
    khususnya rupanya soalnya awalnya agaknya anehnya mestinya dulunya banyaknya sayangnya akibatnya
    nantinya mulanya kabarnya tentunya layaknya tepatnya bukannya umpamanya pentingnya pasalnya makanya
    kelihatannya celakanya nyatanya kiranya idealnya lazimnya kayaknya karenanya jadinya persisnya kurangnya
    masuknya munculnya jatuhnya sulitnya mahalnya maraknya sebelumnya sebenarnya seharusnya selanjutnya
    sebabnya sebaliknya sebetulnya setidaknya semestinya sesungguhnya sejatinya selebihnya sepenuhnya
    sebagainya seadanya sepertinya sedianya secepatnya segalanya sebaiknya secukupnya selayaknya seandainya
    seterusnya selamanya berikutnya terjadinya terbentuknya terciptanya terpilihnya berlakunya"""
)
_ROOT_WITH_A_PRONOUNS_ENDING = re.compile(
    r"(?:me|meng?|mem|ber|ter|di|pe|pen|peri|se|ke|te|em)?"
    r"(?:tanya|punya|aku|laku|suku|buku|baku|beku|paku|saku|kaku|kuku|siku|liku|bangku|p?angku|tungku"
    r"|t?emu|tamu|ilmu|jamu|ramu|semu|jemu)"
)
_SHORTEST_HOST = 3


def _cuts(word: str) -> list[int]:
    lower = word.lower()
    # A capital before `ku` or `mu` is far likelier a name, such as Maluku.
    clitic = 3 if lower.endswith("nya") else 2 if word.endswith(("ku", "mu")) and word.islower() else 0
    if not clitic or len(word) - clitic < _SHORTEST_HOST or not word.isalpha():
        return []
    if lower in _NOT_POSSESSED or _ROOT_WITH_A_PRONOUNS_ENDING.fullmatch(lower):
        return []
    return [len(word) - clitic]


INDONESIAN = language_by_rule(
    Tokeniser(_ABBREVIATIONS, "'", _WHOLE, _cuts),
    openers="""Ia Dia Mereka Saya Aku Kami Kita Ini Itu Di Ke Dari Pada Dalam Dengan Untuk Namun Tapi Tetapi
        Dan Karena Jika Kalau Setelah Sebelum Saat Ketika Menurut Selain Sementara Hal Ada Para Semua Lalu
        Kemudian""",
    dangling="yang di ke dari dan atau dengan untuk pada dalam oleh sebagai bahwa adalah akan",
)
