"""A tab's validation, which runs on a thread of its own so that labelling goes on meanwhile."""

import logging
from dataclasses import dataclass
from threading import Thread
from typing import TYPE_CHECKING

from app.session.session import Session
from engine.project import Project
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.evaluation.figures import Validation

_log = logging.getLogger(__name__)


class _Stopped(Exception):
    pass


@dataclass
class Validating:
    """The latest validation of a tab.

    Attributes:
        tier, version: what it is of, and that project's version at its start.
        share: of the work that is done, or `None` if none is under way.
    """

    tier: Project | None = None
    version: int = 0
    share: float | None = None
    is_stopping: bool = False
    result: "Validation | None" = None
    problem: str = ""


def validate(session: Session) -> None:
    """Start to validate the current tier, unless a validation is under way."""
    own, tier = session.part(Validating), session.labels
    if own.share is not None:
        return
    own.tier, own.version, own.result, own.problem = tier, tier.version, None, ""
    own.share, own.is_stopping = 0.0, False

    def progress(done: int, total: int) -> None:
        if own.is_stopping or session.is_closed:
            raise _Stopped
        own.share = done / total

    def work() -> None:
        try:
            own.result = tier.validate(progress=progress)
            if session.view != "explore":
                session.notify("The validation is ready, under Explore > Accuracy.")
        except _Stopped:
            pass
        except InputError as error:
            own.problem = str(error)
        except Exception:
            _log.exception("Validation failed")
            own.problem = "The validation failed; the server's log says why."
        finally:
            own.share = None

    Thread(target=work, name="mocapseg-validation", daemon=True).start()


def stop_validating(session: Session) -> None:
    """End the validation after its present round."""
    session.part(Validating).is_stopping = True
