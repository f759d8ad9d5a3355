// One request to the server. An answer is a line of JSON, which bytes may follow. Hanging up cancels it.
import { EngineError, type ErrorCode, type ErrorDetails } from './api';

export interface Answer<T> {
    value: T;
    bytes: Uint8Array<ArrayBuffer>;
}

/** `onAnswer` is called when the server is done, before its answer has been read. */
type Options = RequestInit & { onAnswer?: () => void };

type Refusal = ErrorDetails & { code: ErrorCode; message: string };

const LINE_BREAK = 10;

export const cancelled = (): EngineError => new EngineError('cancelled', 'a newer request took its place');

const offline = (): EngineError =>
    new EngineError('offline', 'kiln edit has stopped; start it again and open its new address to recover your edits');

/** JSON.stringify writes half a surrogate pair as an escape, which UTF-8 has no place for. */
const wellFormed = (json: string): string =>
    json.includes('\\ud') ? json.replace(/\\(\\|ud[89a-f]..)/g, (all, rest) => (rest === '\\' ? all : '\ufffd')) : json;

async function exchange(route: string, body: object, options: Options): Promise<[Response, ArrayBuffer]> {
    try {
        const response = await fetch(`api/${route}`, {
            method: 'POST',
            body: wellFormed(JSON.stringify(body)),
            ...options,
        });
        options.onAnswer?.();
        return [response, await response.arrayBuffer()];
    } catch {
        throw options.signal?.aborted ? cancelled() : offline();
    }
}

export async function send<T>(route: string, body: object = {}, options: Options = {}): Promise<Answer<T>> {
    const [response, buffer] = await exchange(route, body, options);
    const all = new Uint8Array(buffer);
    const end = all.indexOf(LINE_BREAK) + 1;
    const line = new TextDecoder().decode(all.subarray(0, end));
    // Plain text comes from the guards. If they turn this page away, another server has taken the port.
    if (response.headers.get('Content-Type')?.startsWith('text/plain'))
        throw response.status === 403 ? offline() : new EngineError('request', line.trim());
    if (response.ok) return { value: JSON.parse(line) as T, bytes: all.subarray(end) };
    const { code, message, ...details } = JSON.parse(line) as Refusal;
    throw new EngineError(code, message, details);
}

export async function ask<T>(route: string, body?: object, options?: Options): Promise<T> {
    return (await send<T>(route, body, options)).value;
}
