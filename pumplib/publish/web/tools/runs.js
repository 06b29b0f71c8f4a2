// The list of all runs.
import { MOST_RUNS } from "./overlay.js";
import * as page from "./page.js";
import * as list from "./runlist.js";

const { $ } = page;
const PAGE_ROWS = 50;
const collator = new Intl.Collator("en", { numeric: true });

let runs;
let columns;
let found;
let order = null;

/** Missing values go last in either direction. */
function sorted(some) {
  if (!order) return some;
  const { field, className } = columns[order.column];
  const compare = className === "pl-num" ? (a, b) => a - b : collator.compare;
  const sign = order.descending ? -1 : 1;
  return some
    .filter((run) => run[field] !== null)
    .sort((a, b) => sign * compare(a[field], b[field]))
    .concat(some.filter((run) => run[field] === null));
}

function update() {
  found = sorted(list.filtered(runs));
  const share = found.length < runs.length ? `${page.grouped(found.length)} of ` : "";
  $("#count").textContent = share + page.counted(runs.length, "run");
  const ids = found.filter((run) => run.shard !== null).map((run) => run.run_id);
  const few = ids.length <= MOST_RUNS;
  const view = { runs: few ? ids.join(",") : "", ...list.filters() };
  $("#compare").href = `compare.html${page.addressOf(view)}`;
  $("#compare").textContent = few ? "Compare these" : "Choose some to compare";
  show(0);
}

function show(start) {
  const some = found.slice(start, start + PAGE_ROWS);
  const rows = some.map((run) => columns.map((column) => column.show(run)));
  $("#edge").hidden = !some.some((run) => run.at_edge);
  const onsort = (next) => {
    order = next;
    update();
  };
  page.fillTable($("#runs"), columns, rows, { order, onsort });
  page.fillPager(start, PAGE_ROWS, found.length, (to) => {
    show(to);
    $("#count").scrollIntoView({ block: "nearest" });
  });
}

function follow() {
  list.setFilters(page.readAddress());
  update();
}

try {
  runs = await list.loadRuns();
  columns = list.withValues(list.runColumns(), runs);
  list.onFilter(() => {
    page.writeAddress(list.filters());
    update();
  });
  for (const format of page.FORMATS) {
    $(`#${format}`).onclick = () => {
      page.download("runs", format, list.FIELDS, found.map((run) => list.FIELDS.map((f) => run[f])));
    };
  }
  addEventListener("hashchange", follow);
  follow();
} catch (error) {
  page.complain(error.message);
}
