import { useState, type ReactElement } from 'react';
import { Select } from '../controls/Select';
import { EngineError, type ExportOrder } from '../engine/api';
import { useCatalog } from '../state/analysis';
import { engine } from '../state/engine';
import { useFiles } from '../state/files';
import { launch, messageOf, notify } from '../state/notices';
import { currentRecipe, useRecipe } from '../state/recipe';
import { present } from './overlay';

const kinds = [
    ['images', 'Textures'],
    ['.glb', 'glTF, in one file (.glb)'],
    ['.gltf', 'glTF (.gltf)'],
    ['.obj', 'Wavefront OBJ (.obj)'],
    ['.kiln', 'Packed recipe (.kiln)'],
    ['.h', 'Packed recipe in a C header (.h)'],
    ['.glsl', 'Shader (.glsl)'],
] as const;

const sizes = ['256', '512', '1024', '2048', '4096', '8192'].map((size) => [size, `${size} pixels`] as const);

interface Settings {
    kind: string;
    name: string;
    preset: string;
    format: string;
    size: string;
}

/** By the recipe's id: a second export is most often the first again. */
const lastSettings = new Map<string, Settings>();

function firstSettings(): Settings {
    const { file, id, recipe } = useRecipe.getState();
    const name = (file?.path ?? file?.name ?? 'untitled').replace(/\.oll$/, '');
    return (
        lastSettings.get(id) ?? {
            kind: recipe.keys(['meshes']).length > 0 ? '.glb' : 'images',
            name,
            preset: '',
            format: 'png',
            size: '',
        }
    );
}

const takesSize = (kind: string): boolean => ['images', '.glb', '.gltf', '.obj'].includes(kind);

function orderFor({ kind, name, preset, format, size }: Settings, overwrite: boolean): ExportOrder {
    const common = { overwrite, size: size !== '' && takesSize(kind) ? Number(size) : undefined };
    if (kind === 'images') return { ...common, kind, folder: name, format, preset: preset || undefined };
    return { ...common, kind: 'file', path: name.endsWith(kind) ? name : name + kind };
}

function ExportForm({ close }: { close: () => void }): ReactElement {
    const { presets, formats } = useCatalog().tables;
    const folder = useFiles((state) => state.folder);
    const [settings, setSettings] = useState(firstSettings);
    const [failure, setFailure] = useState<unknown>(null);
    const [busy, setBusy] = useState(false);
    const clash = failure instanceof EngineError && failure.code === 'exists' ? failure.files : null;
    const isImages = settings.kind === 'images';

    const change = (changes: Partial<Settings>): void => {
        setSettings({ ...settings, ...changes });
        setFailure(null);
    };
    const run = async (): Promise<void> => {
        const { file, id } = useRecipe.getState();
        lastSettings.set(id, settings);
        setBusy(true);
        try {
            const { files, notes } = await engine.export(
                { text: currentRecipe().text, base: file?.base ?? '' },
                orderFor(settings, clash !== null),
            );
            for (const note of [`Exported ${files.join(', ')}.`, ...notes]) notify(note);
            close();
        } catch (error) {
            setFailure(error);
        }
        setBusy(false);
    };
    const choose = (
        label: string,
        member: keyof Settings,
        options: readonly (string | readonly [string, string])[],
    ): ReactElement => (
        <div className="row">
            <span className="label">{label}</span>
            <Select
                label={label}
                value={settings[member]}
                options={options}
                onChange={(value) => change({ [member]: value })}
            />
        </div>
    );

    return (
        <form
            onSubmit={(event) => {
                event.preventDefault();
                launch(run());
            }}
        >
            {choose('What', 'kind', kinds)}
            {isImages && choose('Preset', 'preset', [['', 'None: one image for each output'], ...presets])}
            {isImages && choose('Format', 'format', formats)}
            {takesSize(settings.kind) && choose('Size', 'size', [['', "The recipe's own"], ...sizes])}
            <label className="row">
                <span className="label">{isImages ? 'Folder' : 'File'}</span>
                <input
                    type="text"
                    required
                    spellCheck={false}
                    value={settings.name}
                    onChange={(event) => change({ name: event.target.value })}
                />
            </label>
            <p className="help">In {folder}</p>
            {failure !== null && (
                <p role="alert" className={clash ? 'problem warning' : 'problem error'}>
                    {clash ? `There already: ${clash.join(', ')}` : messageOf(failure)}
                </p>
            )}
            <footer>
                <button type="button" onClick={close}>
                    Cancel
                </button>
                <button className="primary" disabled={busy}>
                    {busy ? 'Exporting…' : clash ? 'Replace' : 'Export'}
                </button>
            </footer>
        </form>
    );
}

export function showExport(): void {
    launch(present('Export', undefined, (close) => <ExportForm close={() => close()} />));
}
