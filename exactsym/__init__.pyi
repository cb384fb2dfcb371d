# What type checkers see of the names that __init__.py imports on first use.

from exactsym.analyses.decoupling.certificate import Decoupling as Decoupling
from exactsym.api.action import ActionAnalysis as ActionAnalysis
from exactsym.api.action import action as action
from exactsym.api.certify import certify as certify
from exactsym.api.decouple import decouple as decouple
from exactsym.api.design import Design as Design
from exactsym.api.design import design as design
from exactsym.api.example import example as example
from exactsym.api.example import examples as examples
from exactsym.api.export import export as export
from exactsym.api.load import load as load
from exactsym.api.mixing import Mixing as Mixing
from exactsym.api.mixing import mixing as mixing
from exactsym.api.report import Report as Report
from exactsym.api.report import report as report
from exactsym.api.show import Shown as Shown
from exactsym.api.show import show as show
from exactsym.api.step_number import t as t
from exactsym.api.sweep import Sweep as Sweep
from exactsym.api.sweep import sweep as sweep
from exactsym.api.verify import verify as verify
from exactsym.api.weights import Weights as Weights
from exactsym.api.weights import weights as weights
from exactsym.checker.audit import Verification as Verification
from exactsym.core.errors import ExactsymError as ExactsymError
from exactsym.core.errors import InputError as InputError
from exactsym.core.errors import LimitError as LimitError
from exactsym.engines.actions.interface import Action as Action
from exactsym.engines.convolution.table import MixingRow as MixingRow
from exactsym.exact.enclosures import Enclosure as Enclosure
from exactsym.results.certificate import Certificate as Certificate
from exactsym.schedules import shuffles as shuffles
from exactsym.schedules import topologies as topologies
from exactsym.schedules.schedule import Schedule as Schedule

__version__: str
