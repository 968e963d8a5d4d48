"""The tables. Names of people are kept as text, so that history outlives their accounts."""

from eiq.workspace.models.access import *  # noqa: F403
from eiq.workspace.models.edits import *  # noqa: F403
from eiq.workspace.models.errands import *  # noqa: F403
from eiq.workspace.models.office import *  # noqa: F403
from eiq.workspace.models.oversight import *  # noqa: F403
from eiq.workspace.models.packets import *  # noqa: F403
from eiq.workspace.models.paper import *  # noqa: F403
from eiq.workspace.models.records import *  # noqa: F403
from eiq.workspace.models.rulings import *  # noqa: F403
