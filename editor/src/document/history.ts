/* Undo and redo over whole texts, so that undoing restores every byte. */

const longest = 2000;

/** Any object that stands for one drag, or one run of typing. */
export type Gesture = object;

export interface History {
    past: readonly string[];
    future: readonly string[];
    /** What made the last step, which its further edits join. */
    gesture?: Gesture;
}

export const noHistory: History = { past: [], future: [] };

export function record(history: History, before: string, after: string, gesture?: Gesture): History {
    if (!gesture || gesture !== history.gesture)
        return { past: [...history.past.slice(1 - longest), before], future: [], gesture };
    // A drag that comes back to where it began is no step.
    return after === history.past.at(-1) ? { past: history.past.slice(0, -1), future: [] } : history;
}

export function back({ past, future }: History, text: string): [History, string] | undefined {
    const previous = past.at(-1);
    return previous === undefined ? undefined : [{ past: past.slice(0, -1), future: [...future, text] }, previous];
}

export function forward({ past, future }: History, text: string): [History, string] | undefined {
    const next = future.at(-1);
    return next === undefined ? undefined : [{ past: [...past, text], future: future.slice(0, -1) }, next];
}
