#include "formats/apx/operator.h"

static int size_in_bytes(const doc *parameter)
{
    return doc_is(parameter, DOC_TEXT) ? 4 : 1; /* only a colour's default is text */
}

int apx_parameter_offset(const apx_filter *filter, int index)
{
    int offset = 0;
    DOC_FOR_EACH (parameter, doc_get(filter->entry, "parameters")) {
        if (index-- == 0)
            return offset;
        offset += size_in_bytes(parameter);
    }
    return -1;
}

/* A number past the end of a list picks what its "extras" say, or else the last. */
static doc choice_from(zone *z, const doc *parameter, uint8_t byte)
{
    const doc *choices = doc_get(parameter, "choices"), *choice = doc_at(choices, byte);
    if (!choice)
        choice = doc_get(doc_get(parameter, "extras"), "otherwise");
    if (!choice)
        choice = doc_at(choices, doc_count(choices) - 1);
    return doc_of_text(choice ? zone_keep_text(z, choice->text, choice->count) : NULL);
}

static doc value_from(zone *z, const doc *parameter, const uint8_t *at)
{
    switch (parameter->kind) {
    case DOC_TEXT:
        return doc_of_text(zone_format(z, "#%02x%02x%02x%02x", at[0], at[1], at[2], at[3]));
    case DOC_BOOL:
        return doc_of_bool(*at);
    case DOC_OBJECT:
        return choice_from(z, parameter, *at);
    default:
        return doc_of_number(*at);
    }
}

static void add_bytes(zone *z, const apx_operator *op, doc *parameters)
{
    const uint8_t *at = op->bytes;
    DOC_FOR_EACH (parameter, doc_get(op->filter.entry, "parameters")) {
        doc_add(z, parameters, zone_keep_text(z, parameter->key, strlen(parameter->key)), value_from(z, parameter, at));
        at += size_in_bytes(parameter);
    }
    if (op->filter.lookup == LOOKUP_RANDOM)
        doc_add(z, parameters, "seed", doc_of_number(op->seed));
    if (op->filter.hash)
        doc_add(z, parameters, "source", doc_of_text(op->filter.hash));
}

/* An input from a page of another size keeps its proportion to this one, whatever size is baked. */
static apx_storage add_inputs(const apx_project *p, const apx_operator *op, doc *parameters)
{
    apx_storage storage = { op->hdr };
    for (int i = 0; i < op->filter.input_count; i++) {
        const apx_texture *input = &op->inputs[i];
        const double scale[2] = { (double)input->width / op->width, (double)input->height / op->height };
        doc_add(p->keep, parameters, apx_input_name(p, &op->filter, i), doc_of_text(input->reference));
        storage.hdr_inputs |= input->hdr;
        if (scale[0] == 1 && scale[1] == 1)
            continue;
        storage.scaled_inputs = true;
        doc_add(p->keep, parameters, apx_ratio_name(p, &op->filter, i), doc_of_numbers(p->keep, scale, 2));
    }
    return storage;
}

apx_texture apx_write_operator(apx_project *p, const apx_operator *op)
{
    doc parameters = EMPTY_OBJECT;
    const apx_storage storage = add_inputs(p, op, &parameters);
    add_bytes(p->keep, op, &parameters);
    apx_texture texture = { apx_add_payload(p, op, &parameters), xml_place(op->element), .width = op->width,
                            .height = op->height, .hdr = op->hdr };
    if (!texture.problem)
        texture.reference =
            apx_add_operator(p, op->key, apx_use_filter(p, &op->filter, storage), parameters, texture.where);
    return texture;
}
