// One table as an XLSX file, which opens alike whatever the language of the spreadsheet.
// records/workbook.py writes the same parts for a run's page.

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = "application/vnd.openxmlformats-";
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const MAX_CHARACTERS = 32_767;
export const MAX_ROWS = 1_048_575;

const relation = (kind, target) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">` +
  `<Relationship Id="rId1" Type="${RELATIONS}/${kind}" Target="${target}"/></Relationships>`;

const FIXED_PARTS = {
  "[Content_Types].xml":
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${TYPE}package.relationships+xml"/>` +
    '<Default Extension="xml" ContentType="application/xml"/>' +
    '<Override PartName="/xl/workbook.xml" ' +
    `ContentType="${TYPE}officedocument.spreadsheetml.sheet.main+xml"/>` +
    '<Override PartName="/xl/worksheets/sheet1.xml" ' +
    `ContentType="${TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>`,
  "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
  "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
  "xl/workbook.xml":
    `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>` +
    '<sheet name="data" sheetId="1" r:id="rId1"/></sheets></workbook>',
};

/** The rows under their column names. Text is never a formula. */
export function workbook(names, rows) {
  const widths = names.map((name, n) => {
    const width = Math.min(Math.max(name.length, 12) + 2, 70);
    return `<col min="${n + 1}" max="${n + 1}" width="${width}" customWidth="1"/>`;
  });
  const lines = [names, ...rows].map((row) => `<row>${row.map(cell).join("")}</row>`);
  const sheet =
    `<worksheet xmlns="${MAIN}"><cols>${widths.join("")}</cols>` +
    `<sheetData>${lines.join("")}</sheetData></worksheet>`;
  const parts = { ...FIXED_PARTS, "xl/worksheets/sheet1.xml": sheet };
  return new Blob(zip(parts), { type: `${TYPE}officedocument.spreadsheetml.sheet` });
}

function cell(value) {
  if (value === null || value === undefined) return "<c/>";
  if (typeof value === "boolean") return `<c t="b"><v>${Number(value)}</v></c>`;
  if (Number.isFinite(value)) return `<c><v>${value}</v></c>`;
  const text = String(value)
    .slice(0, MAX_CHARACTERS)
    .replace(NOT_IN_XML, "\ufffd")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;");
  return `<c t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

// A ZIP file with no compression, as in section 4.3 of PKWARE's APPNOTE.

const short = (number) => [number & 255, (number >>> 8) & 255];
const long = (number) => [...short(number), ...short(number >>> 16)];
const zeros = (count) => Array(count).fill(0);
const VERSION = short(20);
const FIRST_DAY = short(33); // 1 January 1980

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});
const crc32 = (bytes) => ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1);

function zip(parts) {
  const encoder = new TextEncoder();
  const chunks = [];
  const directory = [];
  let offset = 0;
  for (const [path, text] of Object.entries(parts)) {
    const name = encoder.encode(path);
    const data = encoder.encode(DECLARATION + text);
    const sizes = [...long(data.length), ...long(data.length), ...short(name.length), ...short(0)];
    const entry = [...VERSION, ...zeros(6), ...FIRST_DAY, ...long(crc32(data)), ...sizes];
    const header = Uint8Array.from([...long(0x04034b50), ...entry, ...name]);
    directory.push(...long(0x02014b50), ...VERSION, ...entry, ...zeros(10), ...long(offset), ...name);
    chunks.push(header, data);
    offset += header.length + data.length;
  }
  const count = short(Object.keys(parts).length);
  const end = [...long(0x06054b50), ...zeros(4), ...count, ...count];
  end.push(...long(directory.length), ...long(offset), ...short(0));
  return [...chunks, Uint8Array.from([...directory, ...end])];
}
