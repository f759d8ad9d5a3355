/* The keys of `colorize`, as the stops of a gradient. */
import { asArray, type Json } from '../document/json';
import { black, chunk, flatten, formatColor, hasRows, makeLanes, type Lanes } from './values';

export interface Stop {
    position: number;
    color: Lanes;
    /** The colour as the recipe has it, for as long as it is unchanged. */
    written?: readonly Json[];
}

export function readStops(keys: Json | undefined): Stop[] {
    const rows =
        hasRows(keys) && asArray(keys).every((row) => flatten(row).length === 5)
            ? asArray(keys)
            : chunk(flatten(keys), 5);
    return rows.map((row) => {
        const numbers = flatten(row);
        return {
            position: numbers[0] ?? 0,
            color: makeLanes((lane) => numbers[lane + 1] ?? 1),
            written: asArray(row).slice(1),
        };
    });
}

/** In the shape that `before` has, flat or in rows. */
export function writeStops(stops: readonly Stop[], before: Json | undefined): Json {
    const rows = stops.map(({ position, color, written }) => [position, ...(written ?? [formatColor(color)])]);
    return hasRows(before) ? rows : flatten(rows);
}

/** Puts a stop in its place among the others, and tells its index. */
export function insertStop(others: readonly Stop[], stop: Stop, near = others.length): [Stop[], number] {
    const first = others.filter(({ position }) => position < stop.position).length;
    const last = others.filter(({ position }) => position <= stop.position).length;
    const index = Math.min(Math.max(near, first), last);
    return [others.toSpliced(index, 0, stop), index];
}

export function colorAt(stops: readonly Stop[], position: number): Lanes {
    const left = stops.findLast((stop) => stop.position <= position);
    const right = stops.find((stop) => stop.position > position);
    if (!left || !right) return (left ?? right)?.color ?? black;
    const share = (position - left.position) / (right.position - left.position);
    return makeLanes((lane) => (left.color[lane] ?? 0) * (1 - share) + (right.color[lane] ?? 0) * share);
}
