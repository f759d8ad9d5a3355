import { present } from './overlay';

/** The last answer is the suggested one, but where it is the only one, it is taken to be the dangerous one. */
export function ask<const Answer extends string>(
    title: string,
    text: string,
    answers: readonly Answer[],
): Promise<Answer | undefined> {
    const suggested = answers.length > 1 ? answers.at(-1) : undefined;
    return present<Answer>(title, undefined, (close) => (
        <>
            <p>{text}</p>
            <footer>
                <button onClick={() => close()}>Cancel</button>
                {answers.map((answer) => (
                    <button
                        key={answer}
                        className={answer === suggested ? 'primary' : ''}
                        data-focus={answer === suggested || undefined}
                        onClick={() => close(answer)}
                    >
                        {answer}
                    </button>
                ))}
            </footer>
        </>
    ));
}

export function askName(title: string, label: string, initial: string, verb: string): Promise<string | undefined> {
    return present<string>(title, undefined, (close) => (
        <form
            onSubmit={(event) => {
                event.preventDefault();
                const name = event.currentTarget.querySelector('input')?.value.trim();
                if (name) close(name);
            }}
        >
            <label className="stacked">
                <span>{label}</span>
                <input
                    type="text"
                    required
                    data-focus
                    spellCheck={false}
                    defaultValue={initial}
                    onFocus={(event) => event.target.select()}
                />
            </label>
            <footer>
                <button type="button" onClick={() => close()}>
                    Cancel
                </button>
                <button className="primary">{verb}</button>
            </footer>
        </form>
    ));
}
