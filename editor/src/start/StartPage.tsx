import { BlendingModeIcon, CounterClockwiseClockIcon, CubeIcon, FileTextIcon, TrashIcon } from '@radix-ui/react-icons';
import { useCallback, useEffect, useState, type ReactElement, type ReactNode } from 'react';
import { IconButton } from '../controls/IconButton';
import type { DraftSummary, FolderEntry, LibraryEntry } from '../engine/api';
import { newMaterial, newModel } from '../recipe/templates';
import { Banners } from '../shell/Banners';
import { useAnalysis } from '../state/analysis';
import { engine } from '../state/engine';
import { discard, open, openNew, recover, useFiles } from '../state/files';
import { launch } from '../state/notices';
import { timeAgo } from './time';

const shelves = [
    ['materials', 'Materials'],
    ['models', 'Models'],
    ['tiny', 'Tiny recipes'],
] as const;

function Shelf({ title, entries }: { title: string; entries: readonly LibraryEntry[] }): ReactNode {
    return (
        entries.length > 0 && (
            <section aria-label={title}>
                <h2>{title}</h2>
                <div className="gallery">
                    {entries.map(({ name, description, thumbnail }) => (
                        <button key={name} title={description} onClick={() => launch(open({ library: name }))}>
                            <img src={thumbnail} alt="" loading="lazy" />
                            {name.slice(name.lastIndexOf('/') + 1).replaceAll('_', ' ')}
                        </button>
                    ))}
                </div>
            </section>
        )
    );
}

function Drafts(): ReactNode {
    const [drafts, setDrafts] = useState<DraftSummary[]>([]);
    const refresh = useCallback(() => engine.drafts.list().then(setDrafts), []);
    useEffect(() => launch(refresh()), [refresh]);
    return (
        drafts.length > 0 && (
            <section aria-label="Unsaved drafts">
                <h2>Unsaved drafts</h2>
                {drafts.map((draft) => (
                    <div key={draft.id} className="draft">
                        <button
                            className="item"
                            aria-label={`Recover ${draft.name}`}
                            onClick={() => launch(recover(draft))}
                        >
                            <CounterClockwiseClockIcon aria-hidden />
                            <span>{draft.name}</span>
                            <small>{timeAgo(draft.modified)}</small>
                        </button>
                        <IconButton
                            label={`Discard the draft of ${draft.name}`}
                            icon={TrashIcon}
                            onClick={() => launch(discard(draft).then(refresh))}
                        />
                    </div>
                ))}
            </section>
        )
    );
}

function Folder({ matches }: { matches: (text: string) => boolean }): ReactElement {
    const folder = useFiles((state) => state.folder);
    const [recipes, setRecipes] = useState<FolderEntry[] | null>(null);
    useEffect(() => launch(engine.recipes().then(setRecipes)), []);
    return (
        <section aria-label="In this folder">
            <h2>In this folder</h2>
            <p className="help">{folder}</p>
            {recipes
                ?.filter(({ path }) => matches(path))
                .map(({ path, modified }) => (
                    <button
                        key={path}
                        className="item"
                        aria-label={path}
                        title={path}
                        onClick={() => launch(open({ path }))}
                    >
                        <FileTextIcon aria-hidden />
                        <span>{path}</span>
                        <small>{timeAgo(modified)}</small>
                    </button>
                ))}
            {recipes?.length === 0 && (
                <p className="help">
                    There are no recipes here yet. Start a new one, or open one of the library’s and save your own copy.
                </p>
            )}
        </section>
    );
}

export function StartPage(): ReactElement {
    const library = useAnalysis((state) => state.library);
    const [query, setQuery] = useState('');
    const matches = (text: string): boolean =>
        query
            .toLowerCase()
            .split(/[\s_]+/)
            .every((word) => text.toLowerCase().includes(word));
    const found = library.filter(({ name, description }) => matches(`${name} ${description}`));
    return (
        <div className="start">
            <aside>
                <h1>
                    <img src="icon.svg" alt="" /> kiln
                </h1>
                <div className="buttons">
                    <button className="primary" onClick={() => openNew('material.oll', newMaterial)}>
                        <BlendingModeIcon aria-hidden /> New material
                    </button>
                    <button onClick={() => openNew('model.oll', newModel)}>
                        <CubeIcon aria-hidden /> New model
                    </button>
                </div>
                <Drafts />
                <Folder matches={matches} />
            </aside>
            <main>
                <Banners />
                <input
                    type="search"
                    aria-label="Search"
                    placeholder="Search the library and this folder"
                    value={query}
                    onChange={(event) => setQuery(event.target.value)}
                />
                {shelves.map(([shelf, title]) => (
                    <Shelf key={shelf} title={title} entries={found.filter((entry) => entry.shelf === shelf)} />
                ))}
                {found.length === 0 && <p className="help">Nothing in the library matches.</p>}
            </main>
        </div>
    );
}
