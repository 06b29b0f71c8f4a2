"""What needs no lab."""

from pumplib.api import _read, _suction, _upkeep
from pumplib.api._methods import as_frame, for_python

read = for_python(_read.read)
read_all = for_python(_read.read_all)
blank = for_python(_upkeep.blank)
npsh = as_frame(_suction.npsh)
