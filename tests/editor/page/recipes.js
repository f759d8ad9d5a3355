// Recipes that several tests of the page start from.

export const node = (operator, parameters) => ({ operator, ...(parameters && { parameters }) });

export const chain = {
    asset: { version: '1.0' },
    parameters: { level: { default: 0.6, min: 0, max: 2 } },
    operators: {
        noise: node('perlin'),
        spots: node('disc', { count: 3 }),
        tone: node('levels', { input: '#/operators/noise', gamma: '#/parameters/level' }),
        mixed: node('mix', { a: '#/operators/tone', b: '#/operators/spots' }),
    },
    outputs: { base_color: '#/operators/mixed' },
};

/** The lines of `after` that differ from those of `before`, which must have as many. */
export function changedLines(before, after) {
    const [old, now] = [before.split('\n'), after.split('\n')];
    return old.length === now.length ? now.filter((line, i) => line !== old[i]) : now;
}
