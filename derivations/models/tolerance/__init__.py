"""The pump paper's inspection plan, for a parameter that rises or falls toward its limit."""

from ..board import Board
from ..derivation import Derivation
from . import alert, fleet, inspection


def derive() -> Derivation:
    board = Board(
        "tolerance",
        title="An inspection plan for a pump",
        question="When should a pump first be inspected, which reading should raise an alert, and "
        "how soon must it be inspected again?",
        picture="Across a fleet, a pump's control parameter forms a bell curve whose centre and "
        "width both change steadily. The first inspection is due when the tail of that curve "
        "reaches the limit. An alert level, set short of the limit, then picks out as many pumps "
        "as will be past the limit by the next inspection.",
    )
    board.symbol("eta", "real", "wear", "the control parameter, or a reading of it")
    board.symbol("t", "nonnegative", "time", "the time in service")
    board.symbol("m_a", "real", "wear", "the mean of the parameter when new")
    board.symbol("m_b", "real", "wear/time", "the rate at which the mean changes")
    board.symbol("sigma_a", "positive", "wear", "the standard deviation when new")
    board.symbol("sigma_b", "nonnegative", "wear/time", "the rate at which the spread grows")
    board.symbol("eta_gr", "real", "wear", "the limit")
    fleet.model(board)
    fleet.line_coefficients(board)
    fleet.crossing(board)
    inspection.first_inspection(board)
    alert.alert_level(board)
    alert.next_interval(board)
    return board.finish()
