"""The kinds of table, by name."""

from rcjoint.verification.beams import BEAMS
from rcjoint.verification.columns import COLUMNS
from rcjoint.verification.frame_joints import FRAME_JOINTS
from rcjoint.verification.panels import PANELS
from rcjoint.verification.tubes import TUBES

FORMS = {form.name: form for form in (COLUMNS, BEAMS, FRAME_JOINTS, PANELS, TUBES)}
