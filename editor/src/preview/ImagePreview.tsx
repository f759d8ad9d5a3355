import { type PointerEvent, type ReactElement, useCallback, useLayoutEffect, useRef, useState } from 'react';
import { EngineError, type ImagePreviewProps } from '../engine/api';
import { type Channel, CHANNELS, describePixel, imageOf, type ShownPicture } from './channels';
import { Menu, Notice, Segments, SIZES, Toggle, USUAL_SIZE } from './controls';
import { useEvaluation } from './evaluation';
import { useZoom } from './zoom';

const MARGIN = 8;
const SHARP_FROM = 2; // screen pixels a pixel
const THE_NODE = -1; // in place of an output's index

function Sheet({
    picture,
    channel,
    tiles,
    scale,
    x,
    y,
    onPoint,
}: {
    picture: ShownPicture;
    channel: Channel;
    tiles: number;
    scale: number;
    x: number;
    y: number;
    onPoint: (point: [number, number] | null) => void;
}): ReactElement {
    const canvas = useRef<HTMLCanvasElement>(null);
    const width = picture.width * tiles;
    const height = picture.height * tiles;
    useLayoutEffect(() => {
        const context = canvas.current?.getContext('2d', { willReadFrequently: true });
        const image = imageOf(picture, channel);
        for (let tile = 0; tile < tiles * tiles; tile++)
            context?.putImageData(image, (tile % tiles) * picture.width, Math.floor(tile / tiles) * picture.height);
    }, [picture, channel, tiles]);

    const point = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): void =>
        onPoint([Math.max(Math.floor(offsetX / scale), 0), Math.max(Math.floor(offsetY / scale), 0)]);
    return (
        <canvas
            ref={canvas}
            className="preview-sheet"
            role="img"
            aria-label={`Picture of ${picture.name}`}
            width={width}
            height={height}
            style={{
                width: width * scale,
                height: height * scale,
                translate: `calc(${x}px - 50%) calc(${y}px - 50%)`,
                imageRendering: scale >= SHARP_FROM ? 'pixelated' : 'auto',
            }}
            onPointerMove={point}
            onPointerLeave={() => onPoint(null)}
        />
    );
}

export function ImagePreview({
    engine,
    source: { text, base },
    target,
    onShowOutput,
    ...listeners
}: ImagePreviewProps): ReactElement {
    const [output, setOutput] = useState('base_color');
    const [size, setSize] = useState(USUAL_SIZE);
    const [channel, setChannel] = useState<Channel>('RGB');
    const [tiled, setTiled] = useState(false);
    const [point, setPoint] = useState<[number, number] | null>(null);
    const [names, setNames] = useState<string[]>([]);
    const { frame, size: room, view, fit, handlers } = useZoom();

    const { node, subroutine, output: port } = target ?? {};
    const bake = useCallback(async () => {
        const order = node === undefined ? { outputs: [output] } : { target: { node, subroutine, output: port } };
        const {
            pictures: [picture],
            outputs,
            milliseconds,
        } = await engine.bake({ text, base }, { size, ...order }, 'image');
        return {
            picture: picture && { ...picture, isNode: node !== undefined },
            outputs,
            status: { milliseconds, width: picture?.width, height: picture?.height },
        };
    }, [engine, text, base, size, output, node, subroutine, port]);
    const { result, error, busy } = useEvaluation(bake, listeners);
    const picture = result?.picture;

    // The bake of a node lists no outputs, so the last list stands.
    const listed = (error instanceof EngineError ? error.outputs : undefined) ?? result?.outputs;
    const found = listed?.map(({ name }) => name);
    if (found && (found.length || !picture) && found.join('\n') !== names.join('\n')) setNames(found);

    const tiles = tiled ? 2 : 1;
    const fitting = picture
        ? Math.min((room.width - 2 * MARGIN) / picture.width, (room.height - 2 * MARGIN) / picture.height)
        : 0;
    const scale = Math.max((fitting * view.zoom) / tiles, 0);
    const choose = (index: number): void => {
        setOutput(names[index] ?? output);
        if (index !== THE_NODE && node !== undefined) onShowOutput?.();
    };
    return (
        <section className="preview" aria-label="2D preview" aria-busy={busy}>
            <div className="preview-bar">
                {(names.length > 0 || node !== undefined) && (
                    <Menu
                        label="Output to show"
                        value={node === undefined ? Math.max(names.indexOf(output), 0) : THE_NODE}
                        options={node === undefined ? [...names.keys()] : [THE_NODE, ...names.keys()]}
                        show={(index) => names[index] ?? `node ${node ?? ''}`}
                        onChange={choose}
                    />
                )}
                <Segments
                    label="Channel"
                    value={channel}
                    options={Object.keys(CHANNELS) as Channel[]}
                    show={(key) => CHANNELS[key]}
                    onChange={setChannel}
                />
                <Toggle label="Tile 2×2" on={tiled} onChange={setTiled}>
                    2×2
                </Toggle>
                <Menu label="Preview size" value={size} options={SIZES} onChange={setSize} />
            </div>
            <div className="preview-view">
                <div
                    ref={frame}
                    className="preview-frame"
                    tabIndex={0}
                    role="group"
                    aria-label="Picture: drag or use the arrows to move it, scroll or use + and - to zoom"
                    {...handlers}
                >
                    {picture && (
                        <Sheet
                            picture={picture}
                            channel={channel}
                            tiles={tiles}
                            scale={scale}
                            x={view.x}
                            y={view.y}
                            onPoint={setPoint}
                        />
                    )}
                </div>
                {picture && point && <span className="preview-readout">{describePixel(picture, ...point)}</span>}
                {picture && (
                    <button
                        type="button"
                        className="preview-corner"
                        aria-label="Fit the picture"
                        title="Fit the picture (0)"
                        onClick={fit}
                    >
                        {Math.round(scale * 100)}%
                    </button>
                )}
                <Notice
                    error={error}
                    hint={result && !picture ? 'Connect a node to an output to see it here.' : undefined}
                />
            </div>
        </section>
    );
}
