import { DownloadIcon, KeyboardIcon, ResetIcon } from '@radix-ui/react-icons';
import { useEffect, type ReactElement } from 'react';
import { launch } from '../state/notices';
import { isDirty, useRecipe } from '../state/recipe';
import { useView } from '../state/view';
import { CommandButton } from './CommandButton';
import { commands, shortcutOf } from './commands';

const tabs = [
    ['graph', 'Graph'],
    ['model', 'Model'],
    ['source', 'Source'],
] as const;

export function TopBar(): ReactElement {
    const name = useRecipe((state) => state.file?.name ?? '');
    const dirty = useRecipe(isDirty);
    const isNew = useRecipe((state) => state.file?.version === null);
    const canUndo = useRecipe((state) => state.history.past.length > 0);
    const canRedo = useRecipe((state) => state.history.future.length > 0);
    const isBroken = useRecipe((state) => state.recipe.fault !== undefined);
    const tab = useView((state) => state.tab);
    useEffect(() => {
        document.title = `${dirty ? '• ' : ''}${name} – kiln`;
        return () => void (document.title = 'kiln');
    }, [name, dirty]);

    return (
        <header className="top-bar">
            <div>
                <button
                    className="quiet brand"
                    aria-label="Start page"
                    title={`Start page (${shortcutOf(commands.close)})`}
                    onClick={() => launch(commands.close.run())}
                >
                    <img src="icon.svg" alt="" /> kiln
                </button>
                <h1>{name}</h1>
                <span className={dirty ? 'save-state dirty' : 'save-state'} role="status">
                    {dirty ? 'Unsaved edits' : isNew ? 'Not saved yet' : 'Saved'}
                </span>
            </div>
            <nav className="tabs" aria-label="Views">
                {tabs.map(([id, text]) => (
                    <button
                        key={id}
                        aria-pressed={tab === id}
                        disabled={isBroken && id !== 'source'}
                        title={`${commands[id].label} (${shortcutOf(commands[id])})`}
                        onClick={commands[id].run}
                    >
                        {text}
                    </button>
                ))}
            </nav>
            <div>
                <CommandButton command={commands.undo} icon={ResetIcon} disabled={!canUndo} />
                <CommandButton command={commands.redo} icon={ResetIcon} disabled={!canRedo} className="icon mirrored" />
                <CommandButton command={commands.help} icon={KeyboardIcon} />
                <CommandButton command={commands.export} icon={DownloadIcon} text="Export" />
                <CommandButton command={commands.saveAs} text="Save as" />
                <CommandButton command={commands.save} text="Save" className="primary" />
            </div>
        </header>
    );
}
