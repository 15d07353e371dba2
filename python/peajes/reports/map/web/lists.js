// Small tools for lists and numbers.

function range(count) {
  return Array.from({ length: count }, (_, index) => index);
}

function sumOf(items, value) {
  return items.reduce((sum, item) => sum + value(item), 0);
}

function largest(items, value) {
  return items.reduce((most, item) => Math.max(most, value(item)), 0);
}

function quantile(values, part) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.round(part * (sorted.length - 1))];
}

function descending(items, value) {
  return items
    .map((item) => [value(item), item])
    .sort(([one], [other]) => other - one)
    .map(([, item]) => item);
}

function alike(items, key) {
  const groups = new Map();
  for (const item of items) {
    const name = key(item);
    if (groups.has(name)) groups.get(name).push(item);
    else groups.set(name, [item]);
  }
  return [...groups.values()];
}

function clamped(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
