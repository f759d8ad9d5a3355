import { cancelled } from './transport';

interface Job {
    start(signal: AbortSignal, release: () => void): Promise<void>;
    drop(): void;
}

/**
 * Runs one request at a time, and cancels it when a newer one comes. If that were all, nothing would ever finish during
 * a drag; so a request that itself took another's place is given `patience` milliseconds first.
 */
export class Lane {
    #running: { controller: AbortController; safeUntil: number } | undefined;
    #waiting: Job | undefined;
    #timer: number | undefined;
    #finished = -Infinity;

    constructor(private readonly patience = 0) {}

    /** `release` lets the next request start while this one, which can then no longer be cancelled, is finishing. */
    run<T>(work: (signal: AbortSignal, release: () => void) => Promise<T>): Promise<T> {
        return new Promise<T>((resolve, reject) => {
            this.#waiting?.drop();
            this.#waiting = {
                start: (...given) => work(...given).then(resolve, reject),
                drop: () => reject(cancelled()),
            };
            const running = this.#running;
            if (running) this.#abortAfter(running.controller, running.safeUntil - performance.now());
            else this.#startNext(0);
        });
    }

    /** Resolves once the lane has had nothing to do for that long. */
    async rested(milliseconds: number, signal: AbortSignal): Promise<void> {
        const left = (): number => (this.#running ? milliseconds : this.#finished + milliseconds - performance.now());
        while (left() > 0) await pause(left(), signal);
    }

    #abortAfter(controller: AbortController, delay: number): void {
        clearTimeout(this.#timer);
        if (delay > 0) this.#timer = setTimeout(() => controller.abort(), delay);
        else controller.abort();
    }

    #startNext(patience: number): void {
        const job = this.#waiting;
        this.#waiting = this.#running = undefined;
        clearTimeout(this.#timer);
        this.#finished = performance.now();
        if (!job) return;
        const controller = new AbortController();
        this.#running = { controller, safeUntil: performance.now() + patience };
        const release = (): void => {
            if (this.#running?.controller === controller) this.#startNext(this.patience);
        };
        void job.start(controller.signal, release).then(release);
    }
}

/** Rejects as soon as the signal aborts. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
        setTimeout(resolve, milliseconds);
        if (signal.aborted) reject(cancelled());
        signal.addEventListener('abort', () => reject(cancelled()));
    });
}
