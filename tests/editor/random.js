/** The same choices on every run, so that a failure can be repeated. */
export function randomChoices(seed) {
    const fraction = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
    const below = (count) => Math.floor(fraction() * count);
    return { fraction, below, oneOf: (items) => items[below(items.length)] };
}
