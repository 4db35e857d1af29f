import pytest

import span_parser
from span_parser.checkpoint.output_spec import OutputSpec
from span_parser.errors import UsageError
from span_parser.training.config import read_config
from span_parser.training.data.augment import without_full_stop
from span_parser.training.run import train
from span_parser.trees.tree import Tree
from tests.tiny import FRENCH_TREES, ROOT, tiny_config


def test_a_french_treebank_gives_a_model_that_tokenises_french(french_model):
    parser = span_parser.load(french_model)
    assert (parser.language, parser.convention) == ("fr", "french")
    assert parser.parse("L'orage n'a pas éclaté.").tokens == ("L'", "orage", "n'", "a", "pas", "éclaté", ".")


def test_a_language_with_no_rules_gets_the_neutral_tokeniser(tmp_path):
    (tmp_path / "trees.mrg").write_text(FRENCH_TREES, encoding="utf-8")
    train(tiny_config(tmp_path / "trees.mrg", language="pt-BR", epochs=1), tmp_path / "model")
    parser = span_parser.load(tmp_path / "model")
    assert (parser.language, parser.convention) == ("pt-BR", "neutral")


@pytest.mark.parametrize(("tags", "language"), [(["DT", "NN"], "en"), (["DET", "NC"], "")])
def test_an_older_checkpoint_keeps_its_convention(tags, language):
    record = {"tags": tags, "labels": [[]], "scorer": "biaffine", "width": 8, "convention": "penn"}
    outputs = OutputSpec.from_record(record)
    assert (outputs.language, outputs.convention) == (language, "penn")


def test_a_language_is_named_by_its_code():
    with pytest.raises(UsageError, match="ISO 639"):
        read_config(ROOT / "configs" / "fr-base.toml", ["language=French"])


def test_a_full_stop_is_dropped_whatever_its_tag():
    assert without_full_stop(Tree.from_string("(SENT (VN (V Viens)) (PONCT .))")).tokens == ("Viens",)
