import pytest

from sparselp import Model
from tests.editable.cover import LP


@pytest.fixture
def model():
    model = Model(LP)
    assert model.solve().method == "psda"
    return model


@pytest.fixture
def edited(model):
    model.set_cost(model.solve().x.argmax(), 50)
    return model
