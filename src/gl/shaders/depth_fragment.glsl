// For shadow maps: only depth is written.

void main()
{
    read_base_color();
}
