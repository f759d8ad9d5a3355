// Unsaved edits go to the server after every change. What it has not confirmed when the page closes, or while it is
// down, waits in the browser's storage and is handed over by the next page.
import { type Drafts, type DraftSummary, EngineError, type OpenRecipe } from './api';
import { ask } from './transport';

const GAP_MS = 300; // before a draft, so that the preview goes first and a drag does not write one at every step
const RETRY_MS = 2000;
const RELOAD_MS = 1000; // how long the page that was reloaded may take to let go of its draft
const LARGEST_FAREWELL = 20000; // browsers finish only small requests after a page has gone

// The token is part of these names, so that the tabs of a server that has stopped hold nothing.
const OWN_ID = `kiln draft ${location.pathname}`;
const lockName = (id: string): string => `${OWN_ID}${id}`;

/** Gives a function that lets go, or null if another tab holds the draft. */
function hold(id: string, patience?: number): Promise<(() => void) | null> {
    return new Promise((resolve) => {
        const options = patience ? { signal: AbortSignal.timeout(patience) } : {};
        navigator.locks
            .request(lockName(id), options, () => new Promise<void>((release) => resolve(release)))
            .catch(() => resolve(null));
    });
}

async function heldIds(): Promise<(id: string) => boolean> {
    const names = (await navigator.locks.query()).held?.map((lock) => lock.name) ?? [];
    return (id) => names.includes(lockName(id));
}

/** Storage may be full or switched off, and the server's copy is the one that counts. */
function quietly<T>(action: () => T): T | undefined {
    try {
        return action();
    } catch {
        return undefined;
    }
}

const whole = ({ text, base, path, version, name }: OpenRecipe): OpenRecipe => ({ text, base, path, version, name });

export class TabDrafts implements Drafts {
    #id = crypto.randomUUID() as string;
    #held = hold(this.#id);
    #current: OpenRecipe | null = null;
    /** By id; null discards. */
    readonly #unsent = new Map<string, OpenRecipe | null>();
    #sending: Promise<void> | undefined;
    #retry: number | undefined;
    #storagePrefix: string | undefined;
    readonly #ready: Promise<void>;

    constructor(
        folder: Promise<string>,
        private readonly report: (trouble: EngineError | null) => void,
    ) {
        this.#ready = folder.then(
            (path) => void (this.#storagePrefix = `kiln unsent ${path}\n`),
            () => undefined,
        );
        addEventListener('pagehide', () => this.#sayFarewell());
    }

    keep(recipe: OpenRecipe): void {
        if (!this.#current) quietly(() => sessionStorage.setItem(OWN_ID, this.#id));
        this.#current = whole(recipe);
        void this.#queue(this.#id, this.#current);
    }

    clear(): void {
        if (this.#current) void this.#queue(this.#id, null);
        this.#current = null;
        quietly(() => sessionStorage.removeItem(OWN_ID));
    }

    leave(): void {
        const held = this.#held;
        void Promise.resolve(this.#sending).then(async () => (await held)?.());
        this.#current = null;
        this.#held = hold((this.#id = crypto.randomUUID()));
        quietly(() => sessionStorage.removeItem(OWN_ID));
    }

    async resume(): Promise<OpenRecipe | null> {
        const id = quietly(() => sessionStorage.getItem(OWN_ID));
        if (!id || id === this.#id) return this.#current;
        // A duplicated tab inherits the id of one that is still open, and gets a copy.
        const release = await hold(id, RELOAD_MS);
        try {
            await this.#handOver(release ? id : undefined);
            return await this.#adopt(id, release !== null);
        } catch (error) {
            if (error instanceof EngineError && error.code === 'missing') return null;
            throw error;
        } finally {
            release?.();
        }
    }

    async list(): Promise<DraftSummary[]> {
        await this.#handOver();
        const all = await ask<DraftSummary[]>('drafts/list');
        const isHeld = await heldIds();
        return all.filter(({ id }) => !isHeld(id)).sort((a, b) => b.modified - a.modified);
    }

    recover(id: string): Promise<OpenRecipe> {
        return this.#adopt(id, true);
    }

    discard(id: string): Promise<void> {
        return this.#queue(id, null);
    }

    /** Under a new id, since a tab of another server in this folder may still be writing to the old one. */
    async #adopt(id: string, moves: boolean): Promise<OpenRecipe> {
        const recipe = whole(this.#unsent.get(id) ?? (await ask<OpenRecipe>('drafts/read', { id })));
        this.leave();
        this.keep(recipe);
        await (moves ? this.discard(id) : this.#sending);
        return recipe;
    }

    #queue(id: string, recipe: OpenRecipe | null): Promise<void> {
        this.#unsent.delete(id); // which sends it to the back
        this.#unsent.set(id, recipe);
        return this.#flush();
    }

    #flush(): Promise<void> {
        clearTimeout(this.#retry);
        return (this.#sending ??= this.#sendAll());
    }

    async #sendAll(): Promise<void> {
        try {
            await this.#ready;
            for (const id of this.#unsent.keys()) {
                if (this.#unsent.get(id)) await new Promise((resolve) => setTimeout(resolve, GAP_MS));
                const recipe = this.#unsent.get(id);
                await ask(recipe ? 'drafts/keep' : 'drafts/discard', { id, recipe });
                if (this.#unsent.get(id) === recipe) this.#unsent.delete(id);
                quietly(() => localStorage.removeItem(`${this.#storagePrefix ?? ''}${id}`));
            }
            this.report(null);
        } catch (error) {
            this.#storeUnsent();
            this.#retry = setTimeout(() => void this.#flush(), RETRY_MS);
            const { code, message } = error as EngineError;
            this.report(
                new EngineError(code, code === 'offline' ? message : `unsaved edits are not being kept: ${message}`),
            );
        } finally {
            this.#sending = undefined;
        }
    }

    #storeUnsent(): void {
        const prefix = this.#storagePrefix;
        if (!prefix) return;
        for (const [id, recipe] of this.#unsent)
            quietly(() => localStorage.setItem(prefix + id, JSON.stringify(recipe)));
    }

    #sayFarewell(): void {
        this.#storeUnsent();
        const recipe = this.#unsent.get(this.#id);
        if (recipe && recipe.text.length < LARGEST_FAREWELL)
            ask('drafts/keep', { id: this.#id, recipe }, { keepalive: true }).catch(() => undefined);
    }

    /** Sends what closed pages left in storage. `resumed` is a draft that this tab has just taken hold of. */
    async #handOver(resumed?: string): Promise<void> {
        await this.#ready;
        const prefix = this.#storagePrefix;
        const isHeld = await heldIds();
        for (const [key, stored] of quietly(() => Object.entries<string>(localStorage)) ?? []) {
            const id = prefix && key.startsWith(prefix) ? key.slice(prefix.length) : undefined;
            if (id && (id === resumed || !isHeld(id))) this.#unsent.set(id, JSON.parse(stored) as OpenRecipe | null);
        }
        await this.#flush();
    }
}
