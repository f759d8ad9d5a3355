import { useState, type PointerEvent, type ReactElement } from 'react';
import { clamp, formatColor, makeLanes, parseColor, round, type Lanes } from '../recipe/values';
import { notify } from '../state/notices';
import { arrowStep, drag, fractionOf, useGesture, type Change } from './gestures';
import { Slider, unitRange } from './Slider';
import { TextInput } from './TextInput';

interface Hsv {
    /** In degrees. */
    hue: number;
    saturation: number;
    value: number;
}

function toHsv([red, green, blue]: Lanes): Hsv {
    const value = Math.max(red, green, blue);
    const chroma = value - Math.min(red, green, blue);
    const sixths =
        value === red
            ? (green - blue) / chroma + 6
            : value === green
              ? (blue - red) / chroma + 2
              : (red - green) / chroma + 4;
    return { hue: chroma > 0 ? (60 * sixths) % 360 : 0, saturation: value > 0 ? chroma / value : 0, value };
}

function fromHsv({ hue, saturation, value }: Hsv, alpha: number): Lanes {
    return makeLanes((lane) => {
        const sixths = (5 - 2 * lane + hue / 60) % 6;
        return lane === 3 ? alpha : value * (1 - saturation * clamp(Math.min(sixths, 4 - sixths), 0, 1));
    });
}

interface Props {
    label: string;
    color: Lanes;
    onChange: Change<Lanes>;
}

function ColorPicker({ label, color, onChange }: Props): ReactElement {
    const gesture = useGesture();
    // Greys have no hue, so the one that was chosen is remembered for as long as it gives this colour.
    const [chosen, setChosen] = useState<Hsv | null>(null);
    const hsv = chosen && formatColor(fromHsv(chosen, color[3])) === formatColor(color) ? chosen : toHsv(color);
    const choose = (next: Hsv): void => {
        const allowed = { hue: next.hue, saturation: clamp(next.saturation, 0, 1), value: clamp(next.value, 0, 1) };
        setChosen(allowed);
        onChange(fromHsv(allowed, color[3]), gesture.current());
    };
    const press = (event: PointerEvent<HTMLElement>): void => {
        const square = event.currentTarget;
        const pick = (pointer: { clientX: number; clientY: number }): void => {
            const { x, y } = fractionOf(square, pointer);
            choose({ ...hsv, saturation: x, value: 1 - y });
        };
        if (event.button === 0) pick(event);
        drag(event, pick);
    };
    return (
        <div className="color-picker" {...gesture.handlers}>
            <div
                className="shades"
                role="slider"
                tabIndex={0}
                aria-label={`${label} saturation and brightness`}
                aria-valuenow={Math.round(100 * hsv.value)}
                aria-valuetext={formatColor(color)}
                style={{ backgroundColor: `hsl(${hsv.hue} 100% 50%)` }}
                onPointerDown={press}
                onKeyDown={(event) => {
                    const step = arrowStep(event, 0.01);
                    if (step) choose({ ...hsv, saturation: hsv.saturation + step.x, value: hsv.value + step.y });
                }}
            >
                <i
                    style={{
                        left: `${100 * clamp(hsv.saturation, 0, 1)}%`,
                        bottom: `${100 * clamp(hsv.value, 0, 1)}%`,
                    }}
                />
            </div>
            <input
                type="range"
                className="hues"
                aria-label={`${label} hue`}
                min={0}
                max={359}
                value={hsv.hue}
                onChange={(event) => choose({ ...hsv, hue: event.target.valueAsNumber })}
            />
            <div className="lane">
                <span aria-hidden>α</span>
                <Slider
                    label={`${label} alpha`}
                    value={round(color[3], 2)}
                    range={unitRange}
                    onChange={(alpha, moved) => onChange([color[0], color[1], color[2], alpha], moved)}
                />
            </div>
        </div>
    );
}

export function ColorControl({ label, color, onChange }: Props): ReactElement {
    const [isOpen, setOpen] = useState(false);
    const type = (text: string): void => {
        const typed = parseColor(text.trim().replace(/^#?/, '#'));
        if (typed) onChange(typed);
        else notify(`"${text}" is not a colour. Write #rrggbb.`, 'error');
    };
    return (
        <div className="color">
            <button
                className="swatch"
                aria-label={`Pick ${label}`}
                aria-expanded={isOpen}
                onClick={() => setOpen(!isOpen)}
            >
                <i style={{ background: formatColor(color) }} />
            </button>
            <TextInput
                label={label}
                value={formatColor(color)}
                onCommit={type}
                onFocus={(event) => event.target.select()}
            />
            {isOpen && <ColorPicker label={label} color={color} onChange={onChange} />}
        </div>
    );
}
