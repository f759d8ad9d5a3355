/* Each family of operators has a colour: sources are green, colour work is blue, filters are violet. */
const colors: [string, RegExp][] = [
    ['#ff9548', /^(Outputs|Inputs)$/],
    ['#6cc58a', /noise|Reaction/],
    ['#b5cc63', /Shapes|Paving|Threads|Scatter|Images/],
    ['#5fb0ee', /Tone|Colour|Blending|Look-up/],
    ['#54c8c4', /Coordinates|Distortion/],
    ['#e583ad', /Subroutines|Imports/],
    ['#e2c068', /Code|Custom/],
    ['#ad92f2', /filters|Distance|Relief/],
];

export function familyColor(family: string): string {
    return colors.find(([, pattern]) => pattern.test(family))?.[0] ?? '#9b9da6';
}
