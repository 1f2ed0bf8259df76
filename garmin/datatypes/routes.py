"""Route headers (D200 to D202) and the link between two points (D210)."""

from construct import Int8ul, Int16ul

from ..model import LinkClass, Route, RouteLink
from .fields import Subclass, chars, numbered, string
from .schema import datatype

D200 = datatype(200, Route, "number" / Int8ul)
D201 = datatype(201, Route, "number" / Int8ul, "name" / chars(20))
D202 = datatype(202, Route, "name" / string())
D210 = datatype(210, RouteLink, "link_class" / numbered(Int16ul, LinkClass), "subclass" / Subclass, "name" / string())
