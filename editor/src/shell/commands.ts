/* Everything that has a shortcut. Buttons, menus, the keyboard and the help sheet all read this table. */
import { showExport } from '../dialogs/export';
import type { MenuItem } from '../dialogs/menu';
import { askName } from '../dialogs/questions';
import { showShortcuts } from '../dialogs/shortcuts';
import * as actions from '../graph/actions';
import { offerCards } from '../graph/adding';
import { currentBoard } from '../graph/board';
import { frame, pointOfInterest } from '../graph/viewport';
import { close, save, saveAs } from '../state/files';
import { currentRecipe, redo, undo } from '../state/recipe';
import { currentScope, select, useView, type Tab } from '../state/view';

export interface Command {
    label: string;
    /** As in "Ctrl+Shift+Z", where Ctrl is also the Command key. The first is the one shown. */
    keys: readonly string[];
    /** It works only while the graph is shown. */
    inGraph?: boolean;
    /** The browser turns its keys into a clipboard event, which needs no permission. */
    viaClipboard?: boolean;
    enabled?: () => boolean;
    run: () => unknown;
}

const isJson = (): boolean => !currentRecipe().fault;
const hasNodes = (): boolean => actions.selectedNodes().length > 0;
const isCall = (): boolean => actions.subroutineOf(actions.soleCard()) !== undefined;
const showTab = (tab: Tab) => (): void => useView.setState({ tab });

async function rename(): Promise<void> {
    const card = actions.soleCard();
    const name = card && (await askName('Rename', 'Name', card.key, 'Rename'));
    if (card && name !== undefined) actions.renameCard(card, name);
}

async function copy(): Promise<void> {
    await navigator.clipboard.writeText(actions.copySelection() ?? '');
}

function fit(): void {
    const cards = actions.selectedCards();
    frame(currentBoard(), cards.length > 0 ? cards : undefined);
}

export const commands = {
    save: { label: 'Save', keys: ['Ctrl+S'], run: save },
    saveAs: { label: 'Save as', keys: ['Ctrl+Shift+S'], run: saveAs },
    export: { label: 'Export', keys: ['Ctrl+E'], run: showExport },
    close: { label: 'Start page', keys: ['Ctrl+O'], run: close },
    undo: { label: 'Undo', keys: ['Ctrl+Z'], run: undo },
    redo: { label: 'Redo', keys: ['Ctrl+Shift+Z', 'Ctrl+Y'], run: redo },
    graph: { label: 'Show the graph', keys: ['1'], enabled: isJson, run: showTab('graph') },
    model: { label: 'Show the model', keys: ['2'], enabled: isJson, run: showTab('model') },
    source: { label: 'Show the source', keys: ['3'], run: showTab('source') },
    help: {
        label: 'Shortcuts',
        keys: ['?', 'F1'],
        run: (): void =>
            showShortcuts(
                Object.values(commands).map((command: Command) => ({ ...command, shortcut: shortcutOf(command) })),
            ),
    },

    add: { label: 'Add a node', keys: ['A', 'Shift+A'], inGraph: true, run: () => offerCards(pointOfInterest()) },
    preview: {
        label: 'Preview in 2D',
        keys: ['V'],
        inGraph: true,
        run: () => actions.togglePreview(actions.soleCard()),
    },
    rename: {
        label: 'Rename',
        keys: ['F2'],
        inGraph: true,
        enabled: () => actions.soleCard() !== undefined,
        run: rename,
    },
    duplicate: { label: 'Duplicate', keys: ['Ctrl+D'], inGraph: true, enabled: hasNodes, run: actions.duplicate },
    cut: {
        label: 'Cut',
        keys: ['Ctrl+X'],
        inGraph: true,
        viaClipboard: true,
        enabled: hasNodes,
        run: () => copy().then(actions.deleteSelection),
    },
    copy: { label: 'Copy', keys: ['Ctrl+C'], inGraph: true, viaClipboard: true, enabled: hasNodes, run: copy },
    paste: {
        label: 'Paste',
        keys: ['Ctrl+V'],
        inGraph: true,
        viaClipboard: true,
        run: () => navigator.clipboard.readText().then((text) => actions.paste(text)),
    },
    remove: { label: 'Delete', keys: ['Delete', 'Backspace'], inGraph: true, run: actions.deleteSelection },
    selectAll: { label: 'Select all', keys: ['Ctrl+A'], inGraph: true, run: () => select(currentBoard().cards.keys()) },
    deselect: { label: 'Select nothing', keys: ['Escape'], inGraph: true, run: () => select([]) },
    group: {
        label: 'Group into a subroutine',
        keys: ['Ctrl+G'],
        inGraph: true,
        enabled: hasNodes,
        run: actions.groupSelection,
    },
    ungroup: {
        label: 'Ungroup',
        keys: ['Ctrl+Shift+G'],
        inGraph: true,
        enabled: isCall,
        run: () => actions.ungroupCard(actions.soleCard()),
    },
    enter: {
        label: 'Enter the subroutine',
        keys: ['E'],
        inGraph: true,
        enabled: isCall,
        run: () => actions.enterCard(actions.soleCard()),
    },
    leave: {
        label: 'Leave the subroutine',
        keys: ['U'],
        inGraph: true,
        enabled: () => currentScope() !== null,
        run: actions.leaveSubroutine,
    },
    tidy: { label: 'Tidy the layout', keys: ['L'], inGraph: true, run: actions.tidy },
    fit: { label: 'Fit the selection, or all', keys: ['F'], inGraph: true, run: fit },
} satisfies Record<string, Command>;

export function shortcutOf({ keys }: Command): string {
    return (keys[0] ?? '').replace('Ctrl+', navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl+');
}

export function menuItem(command: Command): MenuItem {
    return {
        label: command.label,
        hint: shortcutOf(command),
        disabled: command.enabled?.() === false,
        run: command.run,
    };
}
