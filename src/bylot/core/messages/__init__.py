"""What bylot says to its users.

Code decides by a message's code, fields and severity, and never by its words. The words are in the
catalogue, `english/`, so that rewording or translating them changes no behaviour. As a string a
message is always English, and only `render` follows the language that is being spoken.
"""

from bylot.core.messages.fault import Fault
from bylot.core.messages.message import Message, OptionNamer, as_message
from bylot.core.messages.severity import Severity

__all__ = ["Fault", "Message", "OptionNamer", "Severity", "as_message"]
