#include "cpu/twins.h"

typedef struct noise_note {
    unsigned fields;
    ir_value first_field; /* the part that reads it */
    ir_value host;        /* for a coordinate: the candidate with the most octaves that has it as its x */
} noise_note;

static bool has_every_octave(const ir_instr *host, const ir_instr *twin)
{
    const ir_octave *own = host->data, *wanted = twin->data, *const end = wanted + ir_octave_count(twin);
    for (size_t i = 0; i < ir_octave_count(host) && wanted < end; i++)
        wanted += ir_same_lattice(&own[i], wanted);
    return wanted == end;
}

static bool is_candidate(const ir_pass *pass, const noise_note *notes, ir_value value)
{
    const ir_instr *instr = &pass->code[value];
    return cpu_noise_is_flat(pass, value) && notes[value].fields == 1 &&
           pass->code[instr->args[0]].variance == IR_GENERAL;
}

static bool can_host(const cpu_program *p, ir_value host, ir_value twin)
{
    const ir_instr *code = p->pass->code;
    const ir_margin *margins = p->pass->margins;
    return host != twin && !p->values[host].twin && code[host].args[1] == code[twin].args[1] &&
           margins[host].x >= margins[twin].x && margins[host].y >= margins[twin].y &&
           has_every_octave(&code[host], &code[twin]);
}

static ir_pass *copy_of(zone *z, const ir_pass *pass)
{
    ir_pass *copy = ZONE_NEW(z, ir_pass, 1);
    ir_instr *code = ZONE_NEW(z, ir_instr, pass->count);
    ir_margin *margins = ZONE_NEW(z, ir_margin, pass->count);
    if (!copy || !code || !margins)
        return NULL;
    *copy = *pass;
    copy->code = memcpy(code, pass->code, pass->count * sizeof *code);
    copy->margins = memcpy(margins, pass->margins, pass->count * sizeof *margins);
    return copy;
}

bool cpu_join_twins(zone *z, cpu_program *program)
{
    const ir_pass *pass = program->pass;
    noise_note *notes = ZONE_NEW(z, noise_note, pass->count);
    if (!notes)
        return false;
    /* A checkpoint has no room for its host's wider margin. */
    for (const ir_target *target = pass->targets.items; target < pass->targets.items + pass->targets.count; target++)
        if (target->is_raster && pass->code[target->values.channels[0]].op == IR_PART)
            notes[pass->code[target->values.channels[0]].args[0]].fields = ~0u;
    for (ir_value value = (ir_value)pass->count; value-- > 0;) {
        const ir_instr *instr = &pass->code[value];
        noise_note *arg = &notes[instr->args[0]];
        if (instr->op == IR_PART) {
            arg->fields |= 1u << instr->bits;
            arg->first_field = value;
        } else if (is_candidate(pass, notes, value) &&
                   (!arg->host || instr->data_size > pass->code[arg->host].data_size)) {
            arg->host = value;
        }
    }
    ir_pass *joined = NULL;
    for (ir_value twin = 0; twin < pass->count; twin++) {
        const ir_value host = notes[pass->code[twin].args[0]].host, part = notes[twin].first_field;
        if (!is_candidate(pass, notes, twin) || !can_host(program, host, twin))
            continue;
        if (!joined && !(joined = copy_of(z, pass)))
            return false;
        program->values[host].twin = &pass->code[twin];
        joined->code[twin] = (ir_instr){ IR_CONST };
        joined->code[part].args[0] = host;
        joined->code[part].bits = TWIN_PART;
        joined->margins[part] = pass->margins[host];
    }
    program->pass = joined ? joined : pass;
    zone_free(z, notes);
    return true;
}
