using System.IO.Hashing;
using OledTrace.Captures.Archives;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Captures;

internal sealed class MemberCrcTests
{
    [Test]
    public void The_CRC_is_that_of_the_library_wherever_the_bytes_are_cut() =>
        ForAll(200, Any.Bytes(1, 5000), Any.BlockSizes(1500), (bytes, pieceBytes) =>
        {
            var crc = new MemberCrc();
            var nextPiece = pieceBytes.InTurn();
            ReadOnlySpan<byte> rest = bytes;
            while (!rest.IsEmpty)
            {
                var count = Math.Min(rest.Length, nextPiece());
                crc.Append(rest[..count]);
                rest = rest[count..];
            }

            Assert.That(crc.Value, Is.EqualTo(Crc32.HashToUInt32(bytes)));
        });
}
