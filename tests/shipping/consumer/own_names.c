/* Names that kiln also uses inside. A link that mixed them up would fail, or crash. */
int zone_open, hash_bytes, file_write, json_read;
