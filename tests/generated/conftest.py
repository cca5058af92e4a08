import numpy as np
import pytest

from support.targets import LANGUAGES
from wearproof.codegen.accuracy.load import load
from wearproof.codegen.emit import emit
from wearproof.codegen.targets.tools import MissingTool


@pytest.fixture(scope="session", params=LANGUAGES)
def target(request):
    return request.param


@pytest.fixture(scope="session")
def sources(target, theory):
    return emit(theory, target)


@pytest.fixture(scope="session")
def run(sources, target):
    """Call a function of one target, broadcasting: `run("wiener.life", [0.9, 0.99], 1, 1, 1)`."""
    try:
        functions = load(sources, target)
    except MissingTool as error:
        pytest.skip(str(error))

    def call(name, *arguments):
        columns = np.broadcast_arrays(*(np.asarray(each, float) for each in arguments))
        rows = np.column_stack([column.ravel() for column in columns]).tolist()
        return np.reshape(functions[name](rows), columns[0].shape)

    return call
