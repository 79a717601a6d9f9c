// Shows rows of text in AG Grid, numbered as in a spreadsheet. The grid's script loads on demand.

import { prefix } from "./api.js";
import { headerRow, headings } from "./cells.js";
import { all, byId, loadScript, setProps } from "./dom.js";

const CAPTIONS = { patch: "name", r: "growth", mu: "log growth", v: "variance", "": "not used" };
const FINGERS = matchMedia("(pointer: coarse)").matches;
const ROW_HEIGHT = FINGERS ? 36 : 27;
const HEADER_HEIGHT = 22;
const MOST_ROWS_IN_SIGHT = 9.5;
const WIDEST = innerWidth < 500 ? 150 : 220; // Of a column. Beyond it a name is cut, and shown whole under the pointer.
const ruler = document.createElement("canvas").getContext("2d");

/** Room for these cells, in pixels. */
function widthOf(cells, kind) {
  ruler.font = "600 13px Inter, system-ui, sans-serif";
  const widest = Math.max(...cells.map((cell) => ruler.measureText(cell).width));
  return Math.min(Math.max(Math.ceil(widest) + 16, kind === "patch" ? 88 : 74), WIDEST);
}

/** The event "typed" carries `{ row, column, text }`. */
export class Grid extends EventTarget {
  holder = byId("table-holder");
  #api = null;
  #rows = [[""]];
  #top = 0;
  #captions = "";
  #fault = null;

  async load(script) {
    await loadScript(`${prefix}_api/${script}`);
    const dashGridOptions = {
      rowHeight: ROW_HEIGHT,
      headerHeight: HEADER_HEIGHT,
      readOnlyEdit: true,
      singleClickEdit: FINGERS,
      stopEditingWhenCellsLoseFocus: true,
      enterNavigatesVerticallyAfterEdit: true,
      suppressMovableColumns: true,
      suppressHeaderFocus: true,
      suppressScrollOnNewData: true,
      suppressColumnVirtualisation: true,
      enableBrowserTooltips: true,
      animateRows: false,
      suppressNoRowsOverlay: true,
    };
    const props = { id: "table-grid", rowData: [], getRowId: "params.data.id", style: { height: "100%" }, dashGridOptions };
    setProps("table-holder", { children: { namespace: "dash_ag_grid", type: "AgGrid", props } });
    this.#api = await window.dash_ag_grid.getApiAsync("table-grid");
    this.#api.addEventListener("cellEditRequest", ({ rowIndex, column, newValue }) => {
      const detail = { row: rowIndex, column: Number(column.getColId()), text: newValue ?? "" };
      this.dispatchEvent(new CustomEvent("typed", { detail }));
    });
    // Tab leaves the grid, unless a cell is being edited: a table can have 5,000 cells.
    this.holder.addEventListener("keydown", (event) => event.key === "Tab" && !this.editing() && this.#leave(event), true);
    this.show(this.#rows);
  }

  show(rows) {
    this.#rows = rows;
    this.#top = headerRow(rows);
    const height = HEADER_HEIGHT + ROW_HEIGHT * Math.min(Math.max(rows.length, 3), MOST_ROWS_IN_SIGHT);
    this.holder.style.setProperty("--rows-height", `${height}px`);
    const kinds = headings(rows).map(({ kind }) => kind);
    const widths = kinds.map((kind, j) => widthOf(kind === "patch" ? rows.slice(this.#top).map((row) => row[j]) : [rows[this.#top][j]], kind));
    document.querySelector(".workbench").style.setProperty("--table-width", `${widths.reduce((sum, width) => sum + width)}px`);
    if (!this.#api) return;
    if (String([kinds, widths]) !== this.#captions) this.#api.setGridOption("columnDefs", this.#columns(kinds, widths));
    this.#captions = String([kinds, widths]);
    this.#api.setGridOption("rowData", rows.map((cells, i) => ({ id: String(i), cells })));
    this.#api.refreshCells();
    this.#reveal();
  }

  /** Mark the cell at fault, given as `[row, column]`, or none. */
  blame(cell) {
    if (String(cell) === String(this.#fault)) return;
    this.#fault = cell;
    this.#api?.refreshCells();
    this.#reveal();
  }

  /** The cell last chosen, as `[row, column]`, if it is still there. */
  chosen() {
    const cell = this.#api?.getFocusedCell();
    const [row, column] = [cell?.rowIndex, Number(cell?.column.getColId())];
    return this.#rows[row]?.[column] === undefined ? null : [row, column];
  }

  choose(row, column) {
    this.#api?.ensureIndexVisible(row);
    this.#api?.ensureColumnVisible(String(column));
    this.#api?.setFocusedCell(row, String(column));
  }

  editing() {
    return Boolean(this.#api?.getEditingCells().length);
  }

  cancelEditing() {
    this.#api?.stopEditing(true);
  }

  #reveal() {
    const [row, column] = this.#fault ?? [];
    if (!this.#api || this.#rows[row]?.[column] === undefined || this.holder.contains(document.activeElement)) return;
    this.#api.ensureIndexVisible(row);
    this.#api.ensureColumnVisible(String(column));
  }

  #leave(event) {
    if (!event.target.closest(".ag-cell")) return;
    event.preventDefault();
    event.stopPropagation();
    const beside = event.shiftKey ? this.holder.previousElementSibling : this.holder.nextElementSibling;
    all("summary, :scope > button:enabled", beside).at(event.shiftKey ? -1 : 0).focus();
  }

  #columns(kinds, widths) {
    const fixed = { sortable: false, resizable: false, cellDataType: false };
    const numbers = { colId: "row", headerName: "row", valueGetter: ({ node }) => Number(node.id) + 1, width: 34, minWidth: 34 };
    const columns = kinds.map((kind, j) => ({
      ...fixed,
      colId: String(j),
      headerName: CAPTIONS[kind],
      type: kind === "r" || kind === "v" ? "rightAligned" : undefined,
      pinned: kind === "patch" && j === 0 ? "left" : null,
      ...(kind === "patch" ? { width: widths[j], flex: null } : { flex: 1, minWidth: widths[j] }),
      editable: true,
      cellEditorParams: { maxLength: 500 },
      valueGetter: ({ data }) => data.cells[j],
      tooltipValueGetter: ({ value }) => (widths[j] === WIDEST ? value : null),
      cellClassRules: {
        "table-heading": ({ node }) => Number(node.id) === this.#top,
        "table-fault": ({ node }) => String([node.id, j]) === String(this.#fault),
      },
    }));
    return [{ ...fixed, ...numbers, pinned: "left", suppressNavigable: true, cellClass: "table-number" }, ...columns];
  }
}
