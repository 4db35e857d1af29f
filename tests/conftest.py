import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
os.environ["HF_HUB_OFFLINE"] = "1"
os.environ.pop("SPAN_PARSER_ENCODER", None)
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
if not shutil.which("nvidia-smi"):
    os.environ.setdefault("TRITON_INTERPRET", "1")  # Triton reads it once, when first imported


@pytest.fixture(scope="session", autouse=True)
def graph_cache(tmp_path_factory):
    """Keeps exported graphs out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPAN_PARSER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of public treebanks and recorded EVALB runs, which is not part of the project."""
    folder = Path(os.environ.get("SPAN_PARSER_TEST_DATA") or Path(__file__).parents[2] / "shared").resolve()
    if not folder.is_dir():
        pytest.skip("needs public data: set SPAN_PARSER_TEST_DATA, as CONTRIBUTING.md describes")
    return folder


@pytest.fixture
def recorded(shared):
    """Finds the folder of another program's output on that data."""
    return lambda name: (
        shared / name if (shared / name).is_dir() else pytest.skip(f"needs recorded {name} runs")
    )


@pytest.fixture
def online(monkeypatch):
    """Lets a slow test reach the Hugging Face hub, which the others never do."""
    from huggingface_hub import close_session, constants

    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.delenv("HF_HUB_OFFLINE")
    yield
    close_session()  # Ray's tests look at this process's connections


@pytest.fixture(scope="session")
def tiny_model():
    """A very small trained checkpoint, which loads without transformers."""
    return Path(__file__).parent / "checkpoints" / "format-1" / "compact"


@pytest.fixture(scope="session")
def tiny_parser(tiny_model):
    import span_parser

    return span_parser.load(tiny_model, device="cpu")


@pytest.fixture(scope="session")
def treebank(tmp_path_factory):
    """A file of five trees."""
    from tests.tiny import TREES

    path = tmp_path_factory.mktemp("treebank") / "five.mrg"
    path.write_text(TREES)
    return path


@pytest.fixture(scope="session")
def tiny_bert(tmp_path_factory):
    from tests.tiny import build_encoder

    return build_encoder("bert", tmp_path_factory.mktemp("bert"))


@pytest.fixture(scope="session")
def margin_model(treebank, tmp_path_factory):
    """A span-mlp checkpoint that has learnt the five trees by heart."""
    from span_parser.training.run import train
    from tests.tiny import tiny_config

    folder = tmp_path_factory.mktemp("span-mlp")
    train(
        tiny_config(treebank, scorer="span-mlp", train=[str(treebank)] * 60, batch_tokens=8, epochs=1), folder
    )
    return folder


@pytest.fixture(scope="session")
def tagged_treebank(tmp_path_factory):
    """The five trees with function tags."""
    from tests.tiny import TAGGED_TREES

    path = tmp_path_factory.mktemp("treebank") / "tagged.mrg"
    path.write_text(TAGGED_TREES)
    return path


@pytest.fixture(scope="session")
def tagging_model(tagged_treebank, tmp_path_factory):
    """A checkpoint with a function tagger, which has learnt the five trees by heart."""
    from span_parser.training.run import train
    from tests.tiny import tiny_config

    folder = tmp_path_factory.mktemp("function-tags")
    paths = [str(tagged_treebank)] * 40
    train(tiny_config(tagged_treebank, function_tagger=True, train=paths, batch_tokens=8, epochs=1), folder)
    return folder


@pytest.fixture(scope="session")
def french_model(tmp_path_factory):
    """A checkpoint trained on two French trees, with no language in its config."""
    from span_parser.training.run import train
    from tests.tiny import FRENCH_TREES, tiny_config

    folder = tmp_path_factory.mktemp("french")
    (folder / "trees.mrg").write_text(FRENCH_TREES, encoding="utf-8")
    train(tiny_config(folder / "trees.mrg"), folder / "model")
    return folder / "model"
