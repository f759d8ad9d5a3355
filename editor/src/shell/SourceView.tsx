import type { ReactElement } from 'react';
import { CodeEditor, type Mark } from '../controls/CodeEditor';
import { retype } from '../document/edit';
import { useProblems } from '../state/problems';
import { edit, useRecipe } from '../state/recipe';
import { useView } from '../state/view';

export function SourceView(): ReactElement {
    const { text, fault } = useRecipe((state) => state.recipe);
    const problems = useProblems();
    const reveal = useView((state) => (state.reveal && 'line' in state.reveal ? state.reveal : undefined));
    const broken: Mark | undefined = fault && {
        line: text.slice(0, fault.offset).split(/\r\n?|\n/).length,
        severity: 'error',
        message: fault.message,
    };
    return (
        <section className="source" aria-label="Source view">
            <CodeEditor
                label="Source"
                value={text}
                marks={broken ? [broken] : problems}
                reveal={reveal}
                onChange={(typed, gesture) => edit((recipe) => retype(recipe, typed), gesture)}
            />
            {broken && (
                <button className="problem error" onClick={() => useView.setState({ reveal: { line: broken.line } })}>
                    This is not valid JSON. Line {broken.line}: {broken.message}.
                </button>
            )}
        </section>
    );
}
