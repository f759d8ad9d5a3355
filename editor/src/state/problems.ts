/* Where in the editor a problem belongs. */
import { startsWith, type Path } from '../document/json';
import type { Problem } from '../engine/api';
import { cardId, nodeId } from '../graph/cards';
import type { Scope } from '../recipe/scope';
import { useAnalysis } from './analysis';
import { currentScope, enter, select, selectPart, useView } from './view';

const modelTables = new Set<unknown>(['meshes', 'materials', 'scene']);

export function cardOfProblem({ node, subroutine, path }: Problem): { scope: Scope; id: string } | undefined {
    if (modelTables.has(path[0])) return undefined;
    if (node !== undefined) return { scope: subroutine ?? null, id: nodeId(node) };
    const scope = path[0] === 'subroutines' ? String(path[1]) : null;
    const [table, key] = path.slice(scope === null ? 0 : 2);
    return (table === 'outputs' || (table === 'parameters' && scope !== null)) && typeof key === 'string'
        ? { scope, id: cardId({ table, key }) }
        : undefined;
}

export const useProblems = (): readonly Problem[] => useAnalysis((state) => state.problems);

export function problemsAt(problems: readonly Problem[], path: Path): Problem[] {
    return problems.filter((problem) => startsWith(problem.path, path));
}

export function showInSource({ line }: Problem): void {
    useView.setState({ tab: 'source', reveal: { line: Math.max(line, 1) } });
}

export function goToProblem(problem: Problem): void {
    const card = cardOfProblem(problem);
    if (card && useView.getState().tab !== 'source') {
        enter(card.scope === currentScope() ? useView.getState().trail : card.scope === null ? [] : [card.scope]);
        select([card.id]);
        useView.setState({ reveal: { card: card.id } });
    } else if (modelTables.has(problem.path[0]) && problem.path.length > 1 && useView.getState().tab !== 'source') {
        useView.setState({ tab: 'model' });
        selectPart(problem.path.slice(0, 2));
    } else {
        showInSource(problem);
    }
}
