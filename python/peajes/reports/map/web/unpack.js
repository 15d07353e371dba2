// Reads the arrays that packing.py wrote.

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// The same object, with each packed field as an array of numbers. A blank is NaN.
async function unpacked({ fields, data, ...found }) {
  const bytes = await inflated(data);
  let offset = 0;
  for (const { name, length, width, decimals } of fields) {
    const values = new Float64Array(length);
    const scale = 10 ** decimals;
    for (let index = 0; index < length; index++) {
      let code = 0;
      for (let plane = width - 1; plane >= 0; plane--)
        code = code * 256 + bytes[offset + plane * length + index];
      values[index] = code === 0 ? NaN : (code % 2 ? (code - 1) / 2 : -code / 2) / scale;
    }
    offset += length * width;
    found[name] = values;
  }
  return found;
}

function runningSums(steps) {
  let sum = 0;
  return Int32Array.from(steps.map((step) => (sum += step)));
}

// From how many entries each line lists, a function that gives the positions of one line's entries.
function entriesByLine(listed) {
  const ends = runningSums(listed);
  return (line) => range(listed[line]).map((step) => ends[line] - listed[line] + step);
}
