// Figures as the program's messages write them. Thousands take a space, since the region's commas and
// points disagree.

function figure(value, decimals = 0) {
  if (!Number.isFinite(value)) return "—";
  const digits = Math.abs(value).toFixed(decimals);
  const [whole, fraction] = digits.split(".");
  const sign = value < 0 && Number(digits) ? "−" : "";
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0") + (fraction ? `.${fraction}` : "");
}

const money = (value) => figure(value, 2);
const rate = (value) => figure(value, 4);
const power = (value) => figure(value, 2);
const megawatts = (value) => `${power(value)}\u00a0MW`;
const percent = (share) => (Number.isFinite(share) ? `${figure(100 * share, 2)}\u00a0%` : "—");
const trimmed = (value, decimals = 2) => figure(value, decimals).replace(/\.0*$|(\.\d*?)0+$/, "$1");
const counted = (count, one, many) => `${figure(count)} ${count === 1 ? one : many}`;

// A listed entry is never nothing, even where it rounds to 0.
const orTrace = (format, trace) => (value) => (value ? format(value) : `< ${trace}`);

// What a table's column holds: how the page writes it, and the decimals that it has in CSV.
const QUANTITIES = {
  count: { format: figure, decimals: 0 },
  money: { format: money, decimals: 2 },
  rate: { format: rate, decimals: 4 },
  power: { format: power, decimals: 2 },
  energy: { format: (value) => trimmed(value, Math.abs(value) < 1000 ? 2 : 0), decimals: 2 },
  share: { format: percent, decimals: 4 },
  listedPower: { format: orTrace(power, "0.01"), decimals: 2 },
  listedShare: { format: orTrace(percent, "0.01\u00a0%"), decimals: 4 },
};

// About three digits, for the map and its legend.
function brief(value) {
  const size = Math.abs(value);
  if (size >= 1e6) return `${brief(value / 1e6)} ${size === 1e6 ? "millón" : "millones"}`;
  return trimmed(value, size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 4);
}

// The largest of 1, 2, 5, 10, 20… that does not pass the value.
function roundBelow(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([5, 2].find((step) => step * decade <= value) ?? 1);
}

// The form in which names are searched: no case or accents, and any dash is a hyphen without spaces.
function folded(text) {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/\s*[\p{Pd}−]\s*/gu, "-");
}
