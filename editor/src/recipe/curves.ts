/* The tables of `curve` and `spline`, as points to drag. Both become a list of knots joined by cubic Béziers. */
import type { Document } from '../document/document';
import { set } from '../document/edit';
import { isArray, type Json, type Path } from '../document/json';
import type { Point } from './positions';
import { chunk, clamp, flatten, hasRows, round } from './values';

/** "segments" is `curve`'s four points for each piece; the others are `spline`'s interpolations. */
export type CurveForm = 'segments' | 'constant' | 'linear' | 'cubic' | 'bezier';

export interface Knot extends Point {
    /** The handles, as offsets from the knot. */
    before: Point;
    after: Point;
    /** The piece that would lead to this knot is missing: `curve` may jump. */
    detached?: boolean;
}

const none: Point = { x: 0, y: 0 };

const splineForms = ['constant', 'linear', 'cubic', 'bezier'] as const;

export function splineForm(interpolation: Json | undefined): CurveForm {
    return splineForms.find((form, index) => interpolation === form || interpolation === index) ?? 'cubic';
}

export const hasHandles = (form: CurveForm): boolean => form === 'segments' || form === 'bezier';

export const straightCurve: readonly Knot[] = [
    { x: 0, y: 0, before: none, after: { x: 0.33, y: 0.33 } },
    { x: 1, y: 1, before: { x: -0.33, y: -0.33 }, after: none },
];

function readSegments(numbers: number[]): Knot[] {
    const knots: Knot[] = [];
    for (const [x0 = 0, y0 = 0, x1 = 0, y1 = 0, x2 = 0, y2 = 0, x3 = 0, y3 = 0] of chunk(numbers, 8)) {
        const last = knots.at(-1);
        const after = { x: x1 - x0, y: y1 - y0 };
        if (last?.x === x0 && last.y === y0) last.after = after;
        else knots.push({ x: x0, y: y0, before: none, after, detached: last !== undefined });
        knots.push({ x: x3, y: y3, before: { x: x2 - x3, y: y2 - y3 }, after: none });
    }
    return knots;
}

/** Gives keys that have no handles those that draw their curve. */
function withHandles(keys: readonly Point[], form: CurveForm): Knot[] {
    return keys.map((key, i) => {
        const [left, right] = [keys[i - 1] ?? key, keys[i + 1] ?? key];
        const slope = (right.y - left.y) / (right.x - left.x || 1);
        const toward = ({ x, y }: Point): Point => ({
            x: round((x - key.x) / 3),
            y: round((form === 'cubic' ? slope * (x - key.x) : y - key.y) / 3),
        });
        return { x: key.x, y: key.y, before: toward(left), after: toward(right) };
    });
}

export function readKnots(table: Json | undefined, form: CurveForm): Knot[] {
    const numbers = flatten(table);
    if (form === 'segments') return readSegments(numbers);
    if (form !== 'bezier')
        return withHandles(
            chunk(numbers, 2).map(([x = 0, y = 0]) => ({ x, y })),
            form,
        );
    return chunk(numbers, 6).map(([x = 0, y = 0, inX = 0, inY = 0, outX = 0, outY = 0]) => ({
        x,
        y,
        before: { x: inX, y: inY },
        after: { x: outX, y: outY },
    }));
}

/** The control points of the piece between two knots. */
export function piece(from: Knot, to: Knot): [Point, Point, Point, Point] {
    return [
        from,
        { x: from.x + from.after.x, y: from.y + from.after.y },
        { x: to.x + to.before.x, y: to.y + to.before.y },
        to,
    ];
}

/** In the shape that `before` has, and with its numbers wherever adding an offset back has only rounded them. */
export function writeKnots(knots: readonly Knot[], form: CurveForm, before: Json | undefined): Json {
    const rows = knots.flatMap((knot, i) => {
        const previous = knots[i - 1];
        if (form === 'segments')
            return previous && !knot.detached ? [piece(previous, knot).flatMap(({ x, y }) => [x, y])] : [];
        return [
            [knot.x, knot.y, ...(form === 'bezier' ? [knot.before.x, knot.before.y, knot.after.x, knot.after.y] : [])],
        ];
    });
    const old = flatten(before);
    const numbers = rows
        .flat()
        .map((number) => old.find((known) => Math.abs(known - number) < 1e-12) ?? round(number, 6));
    return hasRows(before) ? chunk(numbers, rows[0]?.length ?? 1) : numbers;
}

export function moveKnot(knots: readonly Knot[], index: number, { x, y }: Point): Knot[] {
    const inOrder = clamp(x, knots[index - 1]?.x ?? -Infinity, knots[index + 1]?.x ?? Infinity);
    return knots.map((knot, i) => (i === index ? { ...knot, x: inOrder, y } : knot));
}

/** A handle stays between its knot and the next, so that the curve has one height at each place. */
export function moveHandle(knots: readonly Knot[], index: number, side: 'before' | 'after', to: Point): Knot[] {
    return knots.map((knot, i) => {
        if (i !== index) return knot;
        const reach = (knots[side === 'before' ? i - 1 : i + 1]?.x ?? knot.x) - knot.x;
        return {
            ...knot,
            [side]: { x: clamp(to.x - knot.x, Math.min(reach, 0), Math.max(reach, 0)), y: to.y - knot.y },
        };
    });
}

function shorten(handle: Point, room: number): Point {
    const share = Math.min(1, room / 2 / (Math.abs(handle.x) || 1));
    return { x: handle.x * share, y: handle.y * share };
}

export function addKnot(knots: readonly Knot[], at: Point): [Knot[], number] {
    const index = knots.filter(({ x }) => x <= at.x).length;
    const added = withHandles((knots as readonly Point[]).toSpliced(index, 0, at), 'cubic').slice(index, index + 1);
    const made = knots.map((knot, i) => {
        if (i === index - 1) return { ...knot, after: shorten(knot.after, at.x - knot.x) };
        return i === index ? { ...knot, before: shorten(knot.before, knot.x - at.x) } : knot;
    });
    return [made.toSpliced(index, 0, ...added), index];
}

/** A Bézier key has six numbers and the others two, so a spline's tables must follow its interpolation. */
export function followInterpolation(before: Document, after: Document, parameters: Path): Document {
    const [from, to] = [
        splineForm(before.get([...parameters, 'interpolation'])),
        splineForm(after.get([...parameters, 'interpolation'])),
    ];
    if (hasHandles(from) === hasHandles(to)) return after;
    return ['keys', 'red', 'green', 'blue', 'alpha'].reduce((result, name) => {
        const table = result.get([...parameters, name]);
        return isArray(table)
            ? set(result, [...parameters, name], writeKnots(readKnots(table, from), to, table))
            : result;
    }, after);
}
