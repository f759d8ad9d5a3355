import { useEffect, useRef, useState } from 'react';
import { EngineError, isCancelled, type PreviewStatus, type Problem } from '../engine/api';

export interface Evaluation<T> {
    /** The last that worked, which stays in view while the recipe is broken. */
    result?: T;
    error?: Error;
    busy: boolean;
}

interface Listeners {
    onStatus?: ((status: PreviewStatus) => void) | undefined;
    onProblem?: ((problem: Problem | null) => void) | undefined;
}

/** Evaluates whenever `evaluate` is a new function. Results that a newer one has overtaken are dropped. */
export function useEvaluation<T extends { status: PreviewStatus }>(
    evaluate: () => Promise<T>,
    listeners: Listeners,
): Evaluation<T> {
    const [state, setState] = useState<{ result?: T; error?: Error; of?: unknown }>({});
    const order = useRef({ asked: 0, shown: 0 });
    const latest = useRef(listeners);
    useEffect(() => {
        latest.current = listeners;
    });
    useEffect(() => {
        const number = ++order.current.asked;
        const isNews = (): boolean => (order.current.shown = Math.max(order.current.shown, number)) === number;
        evaluate().then(
            (result) => {
                if (isNews()) setState({ result, of: evaluate });
            },
            (error: unknown) => {
                if (!isCancelled(error) && isNews())
                    setState(({ result }) => ({ result, error: error as Error, of: evaluate }));
            },
        );
    }, [evaluate]);

    const { result, error } = state;
    const problem = error instanceof EngineError ? (error.problem ?? null) : null;
    useEffect(() => {
        if (result) latest.current.onStatus?.(result.status);
    }, [result]);
    useEffect(() => latest.current.onProblem?.(problem), [problem]);
    return { result, error, busy: state.of !== evaluate };
}
