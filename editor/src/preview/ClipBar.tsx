import { PauseIcon, PlayIcon } from '@radix-ui/react-icons';
import { type ReactElement, useEffect, useState } from 'react';
import { Menu } from './controls';
import type { Model } from './model';
import type { Stage } from './stage';

const AT_REST = -1;

/** The clip and the moment outlast the model, which is built anew after every edit. */
export function ClipBar({ model, stage }: { model: Model; stage: Stage }): ReactElement {
    const [chosen, setChosen] = useState(0);
    const [seconds, setSeconds] = useState(0);
    const [playing, setPlaying] = useState(false);
    const index = Math.min(chosen, model.clips.length - 1);
    const clip = model.clips[index];
    const duration = clip?.duration ?? 0;
    const moment = Math.min(seconds, duration);

    useEffect(() => {
        model.pose(clip, moment);
        stage.redraw();
    }, [model, stage, clip, moment]);

    useEffect(() => {
        if (!playing || !duration) return undefined;
        let last = performance.now();
        let frame = requestAnimationFrame(function advance() {
            const passed = (performance.now() - last) / 1000;
            last += passed * 1000;
            setSeconds((before) => (before + passed) % duration);
            frame = requestAnimationFrame(advance);
        });
        return () => cancelAnimationFrame(frame);
    }, [playing, duration]);

    return (
        <div className="preview-bar preview-clips">
            <button
                type="button"
                aria-label={playing ? 'Pause' : 'Play'}
                title={playing ? 'Pause' : 'Play'}
                disabled={!clip}
                onClick={() => setPlaying(!playing)}
            >
                {playing ? <PauseIcon /> : <PlayIcon />}
            </button>
            <Menu
                label="Clip"
                value={index}
                options={[...model.clips.keys(), AT_REST]}
                show={(i) => model.clips[i]?.name ?? 'at rest'}
                onChange={setChosen}
            />
            <input
                type="range"
                aria-label="Time"
                min={0}
                max={duration}
                step={0.01}
                value={moment}
                disabled={!clip}
                onChange={(event) => {
                    setPlaying(false);
                    setSeconds(event.target.valueAsNumber);
                }}
            />
            <span>{moment.toFixed(2)} s</span>
        </div>
    );
}
