/* Warnings that stay until they are dealt with, and notices that pass. */
import type { ReactElement } from 'react';
import { useAnalysis } from '../state/analysis';
import { discard, recover, reload, useFiles } from '../state/files';
import { launch, useNotices } from '../state/notices';
import { useRecipe } from '../state/recipe';
import { timeAgo } from '../start/time';

export function Banners(): ReactElement {
    const trouble = useAnalysis((state) => state.trouble);
    const isOpen = useRecipe((state) => state.file !== null);
    const { draft, changedOnDisk } = useFiles();
    return (
        <div className="banners">
            {trouble && (
                <p role="alert" className="problem error">
                    {trouble.code === 'offline'
                        ? 'kiln has stopped. This browser keeps your edits: run “kiln edit” in the same folder again to recover them.'
                        : trouble.message}
                </p>
            )}
            {isOpen && changedOnDisk && (
                <p role="alert" className="problem warning">
                    The file has changed on disk. Saving will ask what to do.
                    <button onClick={() => launch(reload())}>Load from disk</button>
                </p>
            )}
            {isOpen && draft && (
                <p role="alert" className="problem warning">
                    This recipe has unsaved edits from {timeAgo(draft.modified)}.
                    <button onClick={() => launch(recover(draft))}>Recover</button>
                    <button onClick={() => launch(discard(draft))}>Discard</button>
                </p>
            )}
        </div>
    );
}

export function Notices(): ReactElement {
    return (
        <div className="notices" role="log" aria-label="Notices">
            {useNotices().notices.map(({ id, tone, text }) => (
                <p key={id} className={tone}>
                    {text}
                </p>
            ))}
        </div>
    );
}
