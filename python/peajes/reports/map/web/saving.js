// Saving files, and CSV as the program writes it: UTF-8 with a byte-order mark, commas and decimal points.

// Of each part of a file's name, so that the whole stays within what file systems take.
const LONGEST_NAME_PART = 50;
// Some browsers read the file only once the user has said where it goes.
const DOWNLOAD_PATIENCE_MS = 600_000;

function save({ model, selection }, blob, what, extension) {
  const parts = [
    model.title,
    selection && `${KINDS[selection.kind]} ${model.idOf(selection)}`,
    what,
    model.changes.length > 0 && "con parámetros cambiados",
  ];
  const plain = (part) => [...part.replace(/[^\p{L}\p{N}_()-]+/gu, " ").trim()].slice(0, LONGEST_NAME_PART);
  const name = parts.filter(Boolean).map((part) => plain(part).join(""));
  const href = URL.createObjectURL(blob);
  element("a", { href, download: `${name.filter(Boolean).join(" - ")}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_PATIENCE_MS);
}

// A cell is text, a number or undefined.
function csvFile(rows) {
  const lines = rows.map((cells) => `${cells.map(csvCell).join(",")}\r\n`);
  return new Blob(["\ufeff", ...lines], { type: "text/csv;charset=utf-8" });
}

function csvCell(cell) {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
  const inert = /^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  // Where the list separator is the semicolon, one outside quotes would start a cell.
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
