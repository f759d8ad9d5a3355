/* Short messages that show for a while at the foot of the page. */
import { create } from 'zustand';
import { isCancelled } from '../engine/api';

export interface Notice {
    id: number;
    tone: 'info' | 'error';
    text: string;
}

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

let lastId = 0;

function dismiss(id: number): void {
    useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

export function notify(text: string, tone: Notice['tone'] = 'info'): void {
    const id = ++lastId;
    useNotices.setState(({ notices }) => ({
        notices: [...notices.filter((notice) => notice.text !== text).slice(-3), { id, tone, text }],
    }));
    setTimeout(() => dismiss(id), (tone === 'error' ? 4000 : 2000) + 50 * text.length);
}

export function messageOf(error: unknown): string {
    return error instanceof Error ? error.message : String(error);
}

export function report(error: unknown): void {
    if (!isCancelled(error)) notify(messageOf(error), 'error');
}

/** Starts work that nothing waits for, and tells the user if it fails. */
export function launch(work: Promise<unknown>): void {
    work.catch(report);
}
