import random

from archgraph.index.arrays.packed import Packed, PackedBlobs


def test_packed_strings_come_back_in_any_order():
    chance = random.Random(1)
    sizes = [chance.choice([0, 0, 1, 300, 3_000, 8_192, 20_000]) for _ in range(200)]
    blobs = [chance.randbytes(size // 10) * 10 + b"x" * (size % 10) for size in sizes]
    packed = Packed.of(blobs)
    read = PackedBlobs(packed)
    assert list(read) == blobs
    for number in chance.sample(range(200), 200):
        assert (read[number], read.is_empty(number)) == (blobs[number], not blobs[number])
    assert len(packed.blocks.content) < sum(sizes) / 4


def test_no_strings_and_only_empty_ones():
    assert list(PackedBlobs(Packed.of([]))) == []
    assert list(PackedBlobs(Packed.of([b"", b""]))) == [b"", b""]
