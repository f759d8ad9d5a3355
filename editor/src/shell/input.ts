/* Turns keys and clipboard events into commands. */
import { hasOverlay } from '../dialogs/overlay';
import { copySelection, deleteSelection, paste } from '../graph/actions';
import { launch } from '../state/notices';
import { currentRecipe } from '../state/recipe';
import { useView } from '../state/view';
import { commands, type Command } from './commands';

const textFields = 'input[type=text], input[type=search], textarea';

const isOn = ({ target }: Event, selector: string): boolean =>
    target instanceof Element && target.closest(selector) !== null;
const isGraphShown = (): boolean => useView.getState().tab === 'graph' && !currentRecipe().fault;

function chordOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
    // Where the layout has no Latin letters, the key's place counts.
    const name = /^\p{L}$/u.test(key) ? (/^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace('Key', '')) : key;
    const isSymbol = /^[^A-Z]$/.test(name);
    return [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shiftKey && !isSymbol && 'Shift', name]
        .filter(Boolean)
        .join('+');
}

/** A field hands over what was typed when it loses the focus. */
function finishTyping(): void {
    const field = document.activeElement;
    if (!(field instanceof HTMLElement && field.matches('[data-typing]'))) return;
    field.blur();
    field.focus();
}

function applies(command: Command, chord: string, event: KeyboardEvent): boolean {
    if (command.viaClipboard || (command.inGraph && !isGraphShown())) return false;
    if (isOn(event, 'select') && !chord.startsWith('Ctrl+')) return false;
    // Backspace on a slider or a colour is not meant for the node that it belongs to.
    if (command === commands.remove && isOn(event, '.inspector')) return false;
    if (!isOn(event, textFields)) return true;
    const isHistory = command === commands.undo || command === commands.redo;
    return chord.startsWith('Ctrl+') && !command.inGraph && !(isHistory && isOn(event, '[data-typing]'));
}

function handleKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.isComposing || hasOverlay()) return;
    const chord = chordOf(event);
    const command = Object.values<Command>(commands).find(({ keys }) => keys.includes(chord));
    if (!command || !applies(command, chord, event)) return;
    event.preventDefault();
    finishTyping();
    if (command.enabled?.() !== false) launch(Promise.resolve(command.run()));
}

function handleClipboard(event: ClipboardEvent): void {
    const isForText =
        document.activeElement?.matches(textFields) === true ||
        (event.type === 'copy' && getSelection()?.isCollapsed === false);
    if (!event.clipboardData || isForText || hasOverlay() || !isGraphShown()) return;
    event.preventDefault();
    const text = event.type === 'paste' ? undefined : copySelection();
    if (event.type === 'paste') paste(event.clipboardData.getData('text/plain'));
    if (text === undefined) return;
    event.clipboardData.setData('text/plain', text);
    if (event.type === 'cut') deleteSelection();
}

/** The canvas swallows presses, so the browser would leave the focus, and with it the keys, in the panel. */
function handlePress(event: PointerEvent): void {
    if (!isOn(event, '.canvas')) return;
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    getSelection()?.removeAllRanges();
}

/** Gives the function that stops listening. */
export function listenForCommands(): () => void {
    const stop = new AbortController();
    const { signal } = stop;
    addEventListener('keydown', handleKey, { signal });
    addEventListener('pointerdown', handlePress, { signal, capture: true });
    for (const type of ['copy', 'cut', 'paste'] as const) document.addEventListener(type, handleClipboard, { signal });
    return () => stop.abort();
}
