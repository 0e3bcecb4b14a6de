from .estimates import three_center_estimate as three_center_estimate
from .estimates import two_center_estimate as two_center_estimate
from .primitives import Primitives as Primitives
from .sums import LatticeSum as LatticeSum
from .sums import count_three_center as count_three_center
from .sums import count_two_center as count_two_center
from .sums import three_center as three_center
from .sums import two_center as two_center
