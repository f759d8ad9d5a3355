import { CheckCircledIcon, ExclamationTriangleIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { useAnalysis } from '../state/analysis';
import { goToProblem, showInSource, useProblems } from '../state/problems';
import { useRecipe } from '../state/recipe';
import { useView } from '../state/view';

const counted = (count: number, noun: string): string =>
    `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
const duration = (milliseconds: number): string => `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

function ProblemList(): ReactElement {
    return (
        <ul className="problem-list" aria-label="Problems">
            {useProblems().map((problem, i) => (
                <li key={i} className={problem.severity}>
                    <button onClick={() => goToProblem(problem)}>
                        <ExclamationTriangleIcon aria-label={problem.severity} />
                        <b>{problem.node ?? problem.path.slice(0, 2).join(' ')}</b>
                        <span>{problem.message}</span>
                    </button>
                    {problem.line > 0 && <button onClick={() => showInSource(problem)}>line {problem.line}</button>}
                </li>
            ))}
        </ul>
    );
}

function Figures(): ReactElement {
    const { image, scene } = useAnalysis((state) => state.status);
    const packedSize = useAnalysis((state) => state.checked?.packedSize);
    const isFlat = useView((state) => state.tab !== 'model');
    const flat = (isFlat && image?.width ? image : undefined) ?? (scene?.width ? scene : undefined);
    return (
        <dl>
            {scene?.triangles !== undefined && (
                <div title="The engine’s time to build the model and bake its textures">
                    <dt>Build</dt>
                    <dd>
                        <b>{duration(scene.milliseconds)}</b> for {counted(scene.triangles, 'triangle')}
                    </dd>
                </div>
            )}
            {(flat ?? scene?.triangles === undefined) && (
                <div title="The engine’s time to load the recipe and bake what the preview shows">
                    <dt>Bake</dt>
                    <dd>
                        {flat ? (
                            <>
                                <b>{duration(flat.milliseconds)}</b> at {flat.width} × {flat.height}
                            </>
                        ) : (
                            '–'
                        )}
                    </dd>
                </div>
            )}
            <div title="The size of the recipe as a .kiln file">
                <dt>Packed</dt>
                <dd>{typeof packedSize === 'number' ? <b>{counted(packedSize, 'byte')}</b> : '–'}</dd>
            </div>
        </dl>
    );
}

export function StatusBar(): ReactElement {
    const problems = useProblems();
    const checkedRecipe = useAnalysis((state) => state.checkedRecipe);
    const isChecked = useRecipe((state) => state.recipe === checkedRecipe);
    const isOpen = useView((state) => state.showProblems) && problems.length > 0;
    const errors = problems.filter(({ severity }) => severity === 'error').length;
    const summary = [
        errors > 0 && counted(errors, 'error'),
        problems.length > errors && counted(problems.length - errors, 'warning'),
    ];
    return (
        <footer className="status" aria-label="Status" aria-busy={!isChecked}>
            {isOpen && <ProblemList />}
            <div className="status-bar">
                {problems[0] ? (
                    <button
                        className={`quiet ${problems[0].severity}`}
                        aria-expanded={isOpen}
                        onClick={() => useView.setState({ showProblems: !isOpen })}
                    >
                        <ExclamationTriangleIcon aria-hidden /> {summary.filter(Boolean).join(', ')}
                    </button>
                ) : (
                    checkedRecipe && (
                        <span className="all-well">
                            <CheckCircledIcon aria-hidden /> No problems
                        </span>
                    )
                )}
                <span className="first-problem">{!isOpen && problems[0]?.message}</span>
                <Figures />
            </div>
        </footer>
    );
}
