// Every scale runs from light to dark and none sets red against green, so the colour-blind can read them.

const COLOURS = {
  ink: "#1c2733",
  paper: "#fbfcfd",
  outline: "#3d4b59",
  faded: "#d6dce2",
  external: "#c9cfd5",
  unlimited: "#66707c",
  idle: "#8b96a1",
  blank: "#ffffff",
  glow: "#f3c9dc",
  halo: "#ffd84d",
  warning: "#8a4b00",
  owned: "#7a3e9d",
  credit: "#d55e00",
  sides: ["#e69f00", "#0072b2"],
  streams: ["#f0c673", "#8fbfdf"],
};

const FULL = 0.999;
// Each class holds the values below its bound.
const LOADING_CLASSES = [
  { below: 0.5, colour: "#a9b7c4", label: "Menos del 50 %" },
  { below: 0.8, colour: "#eaa221", label: "50 a 80 %" },
  { below: FULL, colour: "#cf4f0c", label: "80 a 100 %" },
  { below: Infinity, colour: "#6b0a3c", label: "Al límite o más", glows: true },
];
const SHARE_CLASSES = [
  { below: 0.05, colour: "#afd2ed", label: "Menos del 5 %" },
  { below: 0.2, colour: "#66a8da", label: "5 a 20 %" },
  { below: 0.4, colour: "#2a76bd", label: "20 a 40 %" },
  { below: Infinity, colour: "#123a7d", label: "40 % o más" },
];
const RAMP = ["#fbf7c0", "#b5e2b4", "#4fbcc1", "#2478b5", "#1d2b7a"];
const RAMP_STEPS = 24;

function classColour(classes, value) {
  return classes.find(({ below }) => value < below).colour;
}

// The ramp's colour at a part from 0 to 1. It has few steps, so that many nodes are drawn in one stroke.
function rampColour(part) {
  const along = (Math.round(clamped(part, 0, 1) * RAMP_STEPS) / RAMP_STEPS) * (RAMP.length - 1);
  const [low, high] = [RAMP[Math.floor(along)], RAMP[Math.ceil(along)]];
  const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map(
    (at) => channel(low, at) + (channel(high, at) - channel(low, at)) * (along % 1),
  );
  return `rgb(${mixed.map(Math.round)})`;
}
