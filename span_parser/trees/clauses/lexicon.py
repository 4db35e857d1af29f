"""The English words that decide what brackets leave open, in a tree with no function tags."""

from span_parser.text.strings import word_set


def _with_inflections(text: str) -> frozenset[str]:
    """Each verb's regular forms. Some are no words, which does no harm."""
    forms = set()
    for verb in text.split():
        forms |= {verb, verb + "s", verb + "es"}
        for stem in (verb, verb.removesuffix("e"), verb + verb[-1]):
            forms |= {stem + "ed", stem + "ing"}
        if verb.endswith("y"):
            forms |= {verb[:-1] + "ies", verb[:-1] + "ied"}
    return frozenset(forms)


SUBORDINATORS = word_set("""
    after albeit although as because before cause cuz except if in inasmuch insofar lest like now once
    provided providing since so such than though til till unless until when whenever where whereas whereby
    wherever while whilst with without
""")
"""Words that open an adverbial clause."""

ADVERBIAL_PREPOSITIONS = word_set("after before besides by despite since until upon when while without")
"""Prepositions that make an adverbial clause of a gerund: "without stopping"."""

DEGREE_WORDS = word_set("so such too enough")
"""Words that a clause of result completes: "so cold that it froze"."""

TIME_NOUNS = word_set("""
    afternoon century day days decade evening hour minute moment month months morning night quarter season
    time times today tomorrow tonight way week weekend weeks year years yesterday
    monday tuesday wednesday thursday friday saturday sunday spring summer autumn fall winter
""")
"""Nouns whose phrases can be adverbials with no preposition."""

BE = word_set("am is are was were be been being 'm 're 's s")

SEEMING_VERBS = BE | _with_inflections("act appear feel felt look seem smell sound taste")
"""Verbs that take "like" and "as if" clauses as complements."""

QUESTION_VERBS = _with_inflections("""
    ask care check confirm decide determine discover doubt explain figure find found forget forgot guess
    inquire know knew known learn matter mind recall remember say said see saw seen show tell told test
    understand understood wonder
""")
"""Verbs after which "if", "when" and "where" open a question."""

CONTROL_VERBS = _with_inflections("""
    advise allow appeal ask assign authorise authorize beg cause challenge command compel convince count
    dare depend direct empower enable encourage entitle expect forbid force help hire inspire instruct invite
    lead led like oblige order permit persuade plead pressure prompt push rely remind request require seem
    teach taught tell told tempt trust urge use want warn
""")
"""Verbs whose infinitive is a complement though a phrase comes between: "asked him to go"."""

INTRANSITIVE_VERBS = _with_inflections("""
    arrive call came die did do done fight gather hurry kneel knelt leave left lie meet met pause ran return
    run rush sat sit stand stay stood stop travel walk went work write wrote
""") | {"go", "goes"}
"""Verbs whose infinitive gives a purpose even when it follows at once: "stopped to rest"."""

GERUND_VERBS = BE | _with_inflections("""
    admit advise allow anticipate appreciate avoid began begin begun bother cease consider continue delay deny
    discuss dislike done dread end enjoy fear find finish found get got hate hear heard help imagine include
    involve justify keep kept leave left like love mean meant mention mind miss postpone practice practise
    prefer propose quit recall recommend regret remember report require resist resume risk saw see seen start
    stop suggest try watch
""")
"""Verbs whose participle is a complement: "enjoys reading"."""

CATENATIVE_VERBS = _with_inflections("""
    avoid began begin begun came come consider continue enjoy finish go hate help keep kept let like love quit
    recommend start stop suggest try
""")
"""Verbs that are no auxiliaries, though a bare verb phrase may follow them."""
