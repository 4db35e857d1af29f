from span_parser import Tree
from span_parser.training.data import short_clauses as module
from span_parser.training.data.short_clauses import short_clauses

LONG = Tree.from_string("""
    (SENT (NP (DET Le) (NC maire) (PP (P de) (NP (NPP Nancy)))) (VN (ADV ne) (V dit)) (ADV pas)
          (Ssub (CS qu') (VN (CLS il) (V pleut)) (ADV souvent)) (PONCT .))""")


def test_each_finite_clause_gives_its_bare_subject_and_verb(monkeypatch):
    monkeypatch.setattr(module, "SUBORDINATE_SHARE", 0)
    assert list(map(str, short_clauses([LONG, LONG], seed=0))) == [
        "(TOP (SENT (NP (DET Le) (NC maire)) (VN (ADV ne) (V dit)) (ADV pas) (PONCT .)))",
        "(TOP (SENT (VN (CLS Il) (V pleut)) (PONCT .)))",
    ]


def test_after_a_subordinate_clause_only_the_first_word_has_a_capital(monkeypatch):
    monkeypatch.setattr(module, "SUBORDINATE_SHARE", 1)
    trees = short_clauses([LONG], seed=0)
    assert [tree.spans[1].labels for tree in trees] == [("Ssub",)] * 2
    assert all(tree.tokens[0].istitle() and "".join(tree.tokens[1:]).islower() for tree in trees)


def test_a_clause_with_no_subject_or_no_finite_verb_gives_nothing():
    texts = ["(SENT (VN (V Reste)) (NP (DET un) (NC doute)))", "(SENT (NP (PRO Tout)) (VN (VINF dire)))"]
    assert short_clauses([*map(Tree.from_string, texts)], seed=0) == []
