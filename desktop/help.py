"""F1: what the current screen is for, and the keys."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Section
from desktop.widgets.basics import button
from desktop.widgets.dialog import Dialog
from desktop.widgets.page import Page, PageView
from resources.i18n import N_, _

_IMPORTING = N_(
    "Ctrl+I imports a file. Its rows and columns are marked: ✓ read, × not read, ? to settle. Answer the questions, "
    "then compare the file with the rows as they will be stored. The answers serve the next file with the same "
    "header, and go when their import is undone."
)
_RECONCILING = N_(
    "Sums here go by the day of the event. “Reconciliation” (Ctrl+K) gives accounting a month by the days of "
    "letters, voidings and hand-overs: both balances, by seller and down to each letter, with the reserve."
)
TOPICS = {
    Section.DASHBOARD: (
        N_(
            "Outages under way stand most urgent first. Each counts down to the first limit that any of its points "
            "will pass. The costs are estimates."
        ),
        N_(
            "The dispatcher's view has calls, the next limits and generators beside them; F6 and F7 act on the "
            "selected outage. F9 hands the shift over, and the next shift accepts it with F9."
        ),
        N_("Press Enter on a row to open the outage, case or point."),
        N_("A tile opens what is behind its figure. The yearly ones are the same as in the reports."),
        N_(
            "From January a manager has the list of what is due by 31 March; each item opens its place. It goes once "
            "last year is closed and recorded as published, and the price from 1 April is entered."
        ),
    ),
    Section.CALLS: (
        N_(
            "Press F2 when the phone rings, type an address, name or phone number, and read out the answer. Enter "
            "logs the call; Esc does not. A hazard stays above every screen until it is handled."
        ),
        N_(
            "A call joins the outage of its point by itself. Several with none suggest their circuit or station, and "
            "F4 logs a fault there from the first call. When supply returns, the call waits to be called back."
        ),
        N_(
            "A call keeps the time of return that was read out. When that passes or moves later, the caller is "
            "listed for ringing back. F2 also works over an open form."
        ),
    ),
    Section.NETWORK: (
        N_(
            "On the diagram, click a switch or type its name, and press Enter: you see who loses or regains supply "
            "before anything is recorded. Outages follow from the operations. Drag to pan, use the wheel to zoom, "
            "and the arrows to walk."
        ),
        N_(
            "Choose a station and “Isolate it and feed the rest” for suggested steps. A switching sheet plans its "
            "outage, prints, and is ticked off with F7. A wrong operation is corrected or withdrawn under Operations."
        ),
        N_("Choose a line, station or circuit in the tree or the schematic. Dead parts are dashed and marked with ×."),
        N_(
            "“Change” renames it, merges it with its double, or moves its points from a day. (!) marks those who "
            "depend on supply."
        ),
    ),
    Section.OUTAGES: (
        N_(
            "Press Ctrl+N and type a few letters of a station, line or address. Enter picks it, and a second Enter "
            "saves. The start is now; leave the end empty while the outage lasts."
        ),
        N_(
            "F7 is the next step: starting planned work, or restoring the parts that you tick. F6 notes the crew "
            "and the expected return. Correcting or cancelling an outage needs a reason."
        ),
        N_(
            "Select stations in the outage's table to give them their own expected return, put one on a generator, "
            "or take a restoration back. (!) beside a limit means that the expected return is after it."
        ),
        N_(
            "A planned outage needs notice five days ahead, or it counts as unplanned. “Notify” issues the "
            "poster, letters or e-mail, which count once they have gone out. A moved outage needs a new notice."
        ),
        N_(
            "“Public page” shows what customers read on your website: places and times, and no names or notes. There "
            "you add a public sentence, or keep an outage off it."
        ),
        _IMPORTING,
    ),
    Section.POINTS: (
        N_("Search by any part of a PPE, name, address or station, with or without Polish letters."),
        N_("“E-mail or paper” records how the selected customers get their letters, and issues the consent form."),
        N_(
            "The card shows the last twelve months, or the year that you choose. Whatever awaits a claim stands "
            "under the address, however old, with a button that records the claim."
        ),
        N_(
            "The bars show how much of each limit is used: in groups IV and V, 16 h planned and 24 h unplanned "
            "at once, and 35 h and 48 h in a year."
        ),
        N_(
            "“Record” adds a claim, a complaint or a reading. “More” ends the contract, records the next "
            "customer or issues a certificate."
        ),
        N_(
            "“Edit” asks whether a value changed from a day or was wrong. Only the second rewrites the past. "
            "“Periods” shows what held when; “Balance” adds up what is owed and what was granted."
        ),
    ),
    Section.CASES: (
        N_("The work list puts the most urgent first. The button under the details is the next thing to do."),
        N_(
            "A case has one deadline: 30 days for a claim, and 14 for a consumer's claim, a complaint or a meter "
            "check. One customer's claim also serves the others at the same delivery place."
        ),
        N_(
            "In a claim, tick the interruptions that the customer writes about. The answer grants or refuses each. "
            "The claim stays open until a letter has decided them all, and then shows its outcome."
        ),
    ),
    Section.BONIFICATIONS: (
        N_(
            "Bonifications follow from the facts, so correcting a fact corrects them. Each shows its "
            "calculation line by line."
        ),
        N_(
            "A blocked one names what is missing, and its button opens the form for it. Nothing unknown is "
            "taken as zero."
        ),
        N_(
            "Each customer has one balance: what is owed less what was granted. One letter carries the increases "
            "and the decreases that offset them. Below zero you decide: lower it by letter, or waive it."
        ),
        N_(
            "A waiver leaves the customer what was paid for the events that fell. Other events are still paid whole, "
            "and a waiver can be taken back."
        ),
        N_(
            "“Issue everything due” starts from a list with tick boxes; doubtful amounts are left unticked. In a "
            "correction's preview you can reword the reason that it prints."
        ),
        N_("“Balances” lists them all, decides overpayments together, and takes what was granted before this program."),
        _RECONCILING,
    ),
    Section.LETTERS: (
        N_(
            "An issued letter never changes. Select several to print them, or to save them as one file for the "
            "print room."
        ),
        N_(
            "A letter that replaces a void one names it. A duplicate says if its original was later corrected or "
            "withdrawn."
        ),
    ),
    Section.SUSPENSIONS: (
        N_(
            "A seller's orders come through CSIRE, and either desk records others. A dispatcher records the times. "
            "Between them the point has an outage that counts toward nothing; correct a time there."
        ),
        N_(
            "CSIRE is told of a seller's suspension or resumption only under that seller's order. If supply returns "
            "before the order to resume, a reminder stays on the work list until it comes."
        ),
        N_(
            "Where a ban may apply, the program warns and asks for a reason. After a household's complaint, supply "
            "must return within 3 calendar days."
        ),
    ),
    Section.HUB: (
        N_(
            "A case from CSIRE appears under Cases. Once a letter settles it, its answer is ready here: read it and "
            "send it. “Answer” also asks for more time, which the hub allows once."
        ),
        N_(
            "What cannot be matched waits here and says why. A rejected bonification counts as not handed over, and "
            "goes with the next hand-over. Nothing has been tried against the hub itself."
        ),
    ),
    Section.REPORTS: (
        N_("Choose the year, the months and the area. The table for the website must be published by 31 March."),
        N_(
            "Click a tile, a bar or a day to see its rows and its formula. By keyboard, Tab goes to a chart, the "
            "arrows choose, and Enter opens. Pointing at a tile explains it."
        ),
        N_(
            "Reports open on last year until it is closed. “Why” leads from last year's SAIDI to this year's by "
            "cause. An unfinished year is compared with the same part of the last, and a dash is a figure not known."
        ),
        N_(
            "“Bonifications” has the cost by cause, outage and station, with last year in brackets. “Cases and "
            "deadlines” has claims and complaints by subject, outcome and timeliness."
        ),
        N_("“Target” sets the year's SAIDI target. It is offered to a manager, for the whole year and network."),
        _RECONCILING,
        N_("Reports name no customer unless “With customers' names” is ticked under Export."),
        N_(
            "Closing a year stores the table for the website. Later changes need a reason and show as a difference. "
            "A manager can reopen the year."
        ),
    ),
    Section.SETTINGS: (
        N_(
            "Each year enter the new tariff, the average wage, and in spring URE's price. The dashboard warns "
            "30 days before a price or tariff runs out."
        ),
        N_(
            "“Data” has imports and their undoing, exports and backups. “Program” has the language, the "
            "colours and the choice of register."
        ),
        _IMPORTING,
    ),
}
_KEYS = {
    "Ctrl+K": N_("Search everywhere"),
    "Ctrl+N": N_("New outage"),
    "F2": N_("A caller"),
    "F3": N_("Calls"),
    "F4": N_("Log the fault that the calls suggest"),
    "Ctrl+Z": N_("Take back your last change to the outage"),
    "F6": N_("Update the outage"),
    "F7": N_("Start, restore or finish"),
    "F9": N_("Hand the shift over, or take it over"),
    "Ctrl+1 … Ctrl+9": N_("Go to a screen"),
    "Ctrl+F": N_("Search"),
    "Ctrl+I": N_("Import"),
    "Enter": N_("Open the row, or save the form"),
    "Ctrl+Enter": N_("Save the form"),
    "Alt+↓": N_("Open the calendar of a date"),
    "Ctrl++, Ctrl+-, Ctrl+0": N_("Zoom a preview, as does Ctrl with the mouse's wheel"),
    "Ctrl+C": N_("Copy the cell"),
    "Ctrl+E": N_("Export the table"),
    "Ctrl+Shift+S": N_("Sort by the current column"),
    "F5": N_("Refresh"),
}


def show(parent: QWidget, section: Section, title: str) -> None:
    dialog = Dialog(parent, _("Help"))
    view = PageView(_("Help"))
    page = Page().title(title)
    for text in TOPICS[section]:
        page.text(_(text))
    view.present(page.heading(_("Keys")).facts((keys, _(text)) for keys, text in _KEYS.items()))
    dialog.arrange(view, None, button(_("Close"), dialog.reject), width=560, height=620, headed=False)
    dialog.open()
