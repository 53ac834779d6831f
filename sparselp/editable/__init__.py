"""A model that is edited and solved again."""

from sparselp.editable.model import Model

__all__ = ["Model"]
