import {
    type Baked,
    type Built,
    type Checked,
    type Engine,
    EngineError,
    type FolderEntry,
    type LibraryEntry,
    type NodeTarget,
    type Opened,
    type Picture,
    type Session,
    type Source,
    type ThumbnailListener,
} from './api';
import { TabDrafts } from './drafts';
import { Lane, pause } from './lane';
import { type Answer, ask, cancelled, send } from './transport';

const PATIENCE_MS = 250;
/** Other work starts once the 2D preview has rested this long, which leaves that the processors during a drag. */
const REST_MS = 100;
const THUMBNAIL_BATCH = 24;

type PictureHead = Omit<Picture, 'pixels'>;

const sourceOf = ({ text, base }: Source): Source => ({ text, base });

/** The pixels of the pictures follow one another in `bytes`. */
function pixelReader(bytes: Uint8Array<ArrayBuffer>): (head: PictureHead) => Picture {
    let offset = bytes.byteOffset;
    return (head) => {
        const pixels = new Uint8ClampedArray(bytes.buffer, offset, head.width * head.height * 4);
        offset += pixels.length;
        return { ...head, pixels };
    };
}

/** The worse of what is wrong with the connection and with the drafts. */
class Troubles {
    readonly listeners = new Set<(trouble: EngineError | null) => void>();
    #connection: EngineError | null = null;
    #drafts: EngineError | null = null;
    #told: string | undefined;

    async watch<T>(request: Promise<T>): Promise<T> {
        try {
            const answer = await request;
            this.#connection = null;
            return answer;
        } catch (error) {
            if (error instanceof EngineError && error.code === 'offline') this.#connection = error;
            throw error;
        } finally {
            this.#tell();
        }
    }

    ofDrafts(trouble: EngineError | null): void {
        this.#drafts = trouble;
        this.#tell();
    }

    #tell(): void {
        const trouble = this.#connection ?? this.#drafts;
        if (trouble?.message === this.#told) return;
        this.#told = trouble?.message;
        for (const listener of this.listeners) listener(trouble);
    }
}

function createEngine(): Engine {
    const troubles = new Troubles();
    const call = <T>(route: string, body?: object, signal?: AbortSignal, onAnswer?: () => void): Promise<Answer<T>> =>
        troubles.watch(send<T>(route, body, { signal, onAnswer }));
    const value = async <T>(route: string, body?: object, signal?: AbortSignal): Promise<T> =>
        (await call<T>(route, body, signal)).value;
    const session = ask<Session>('session');
    const scene = new Lane(PATIENCE_MS);
    const lanes = { image: new Lane(PATIENCE_MS), material: scene, scene, check: new Lane(), thumbnails: new Lane() };

    async function giveWay(signal: AbortSignal): Promise<void> {
        await pause(0, signal); // the same edit may be about to start a preview
        await lanes.image.rested(REST_MS, signal);
    }

    async function sendThumbnails(
        body: object,
        targets: NodeTarget[],
        tell: ThumbnailListener,
        signal: AbortSignal,
    ): Promise<void> {
        for (let first = 0; first < targets.length; first += THUMBNAIL_BATCH) {
            await giveWay(signal);
            const batch = targets.slice(first, first + THUMBNAIL_BATCH);
            const answer = await call<{ pictures: (PictureHead | null)[] }>(
                'thumbnails',
                { ...body, targets: batch },
                signal,
            );
            if (signal.aborted) throw cancelled();
            const read = pixelReader(answer.bytes);
            batch.forEach((target, i) => {
                const head = answer.value.pictures[i];
                tell(target, head ? read(head) : null);
            });
        }
    }

    return {
        session: () => session,
        tables: () => value('tables'),
        library: async () =>
            (await value<LibraryEntry[]>('library')).map((entry) => ({
                ...entry,
                thumbnail: `gallery/${encodeURIComponent(entry.name)}`,
            })),
        recipes: async () => (await value<FolderEntry[]>('recipes')).sort((a, b) => b.modified - a.modified),

        open: (location) => value('open', location),
        async save({ text, base, path, version }, { path: as, overwrite } = {}) {
            return { ...(await value<Opened>('save', { text, base, path, version, as, overwrite })), text };
        },
        version: async (path) => (await value<{ version: string | null }>('version', { path })).version,
        export: (source, order) => value('export', { ...order, ...sourceOf(source) }),
        drafts: new TabDrafts(
            session.then(({ folder }) => folder),
            (trouble) => troubles.ofDrafts(trouble),
        ),

        check: (source) =>
            lanes.check.run(async (signal) => {
                await giveWay(signal);
                return value<Checked>('check', sourceOf(source), signal);
            }),
        thumbnails: (source, targets, size, listener) =>
            lanes.thumbnails.run((signal) => sendThumbnails({ ...sourceOf(source), size }, targets, listener, signal)),
        bake: (source, order, lane) =>
            lanes[lane].run(async (signal, release) => {
                if (lane !== 'image') await giveWay(signal);
                const answer = await call<Baked>('bake', { ...order, ...sourceOf(source), lane }, signal, release);
                return { ...answer.value, pictures: answer.value.pictures.map(pixelReader(answer.bytes)) };
            }),
        build: (source, order) =>
            lanes.scene.run(async (signal) => {
                await giveWay(signal);
                const answer = await call<Built>('build', { ...order, ...sourceOf(source) }, signal);
                return { ...answer.value, glb: answer.bytes.slice().buffer };
            }),

        onTrouble(listener) {
            troubles.listeners.add(listener);
            return () => troubles.listeners.delete(listener);
        },
    };
}

let engine: Engine | undefined;

export function connect(): Engine {
    return (engine ??= createEngine());
}
