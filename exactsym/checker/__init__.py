"""Checks a certificate. Standard library only, and no code in common with the prover.

Copy this folder anywhere and run `python checker cert.json`. Start reading at `certificate.py`.
"""

from .aids import Aids
from .audit import Verification
from .certificate import check

__all__ = ["Aids", "Verification", "check"]
