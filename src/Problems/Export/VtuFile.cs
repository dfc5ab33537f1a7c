using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;

namespace Frames.Problems;

/// <summary>A grid in VTK's XML format for unstructured grids, with compressed binary arrays.</summary>
internal static class VtuFile
{
    private const int BlockSize = 1 << 20;

    /// <summary>VTK's numbers for the line, the quadrilateral and the hexahedron.</summary>
    private static ReadOnlySpan<byte> CellTypes => [3, 9, 12];

    public static void Write(SampleGrid grid, Stream stream)
    {
        int cells = grid.CellLevels.Length;
        using var xml = XmlWriter.Create(stream, new() { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding() });
        xml.Open("VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("header_type", "UInt32"),
            ("byte_order", BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian"), ("compressor", "vtkZLibDataCompressor"));
        xml.Open("UnstructuredGrid");
        xml.Open("Piece", ("NumberOfPoints", $"{grid.PointCount}"), ("NumberOfCells", $"{cells}"));

        xml.Open("Points");
        xml.Array("Points", "Float64", Vectors(grid, 0), components: 3);
        xml.WriteEndElement();

        xml.Open("Cells");
        xml.Array("connectivity", "Int32", grid.Corners);
        xml.Array("offsets", "Int32", [.. Enumerable.Range(1, cells).Select(cell => cell << grid.Dimension)]);
        xml.Array("types", "UInt8", [.. Enumerable.Repeat(CellTypes[grid.Dimension - 1], cells)]);
        xml.WriteEndElement();

        // Viewers start with the first field of each kind.
        xml.Open("PointData", [.. grid.Quantities
            .DistinctBy(quantity => quantity.IsVector)
            .Select(quantity => (quantity.IsVector ? "Vectors" : "Scalars", quantity.Name))]);
        int column = grid.Dimension;
        foreach (Quantity quantity in grid.Quantities)
        {
            if (quantity.IsVector)
                xml.Array(quantity.Name, "Float64", Vectors(grid, column), components: 3);
            else
                xml.Array(quantity.Name, "Float64", grid.Column(column));
            column += quantity.Components.Length;
        }

        xml.Array("level", "Int32", grid.PointLevels);
        xml.WriteEndElement();

        xml.Open("CellData");
        xml.Array("level", "Int32", grid.CellLevels);
        xml.WriteEndDocument();
    }

    /// <summary>Interleaves a column for each axis. VTK's vectors always have three components.</summary>
    private static double[] Vectors(SampleGrid grid, int firstColumn)
    {
        var vectors = new double[3 * grid.PointCount];
        for (int axis = 0; axis < grid.Dimension; axis++)
        {
            ReadOnlySpan<double> column = grid.Column(firstColumn + axis);
            for (int point = 0; point < column.Length; point++)
                vectors[3 * point + axis] = column[point];
        }

        return vectors;
    }

    private static void Open(this XmlWriter xml, string element, params ReadOnlySpan<(string Name, string Value)> attributes)
    {
        xml.WriteStartElement(element);
        foreach ((string name, string value) in attributes)
            xml.WriteAttributeString(name, value);
    }

    /// <summary>A header with the number and sizes of the blocks, and then the blocks, each part in base 64 by itself.</summary>
    private static void Array<T>(this XmlWriter xml, string name, string type, ReadOnlySpan<T> values, int components = 1)
        where T : struct
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        int blocks = (bytes.Length + BlockSize - 1) / BlockSize;
        int[] header = [blocks, BlockSize, bytes.Length - (blocks - 1) * BlockSize, .. new int[blocks]];
        using var packed = new MemoryStream();
        for (int block = 0; block < blocks; block++)
        {
            long before = packed.Length;
            using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
                zlib.Write(bytes.Slice(block * BlockSize, block == blocks - 1 ? header[2] : BlockSize));
            header[3 + block] = (int)(packed.Length - before);
        }

        xml.Open("DataArray", ("Name", name), ("type", type), ("format", "binary"));
        if (components > 1)
            xml.WriteAttributeString("NumberOfComponents", $"{components}");
        xml.WriteString(Convert.ToBase64String(MemoryMarshal.AsBytes(header.AsSpan())));
        xml.WriteBase64(packed.GetBuffer(), 0, (int)packed.Length);
        xml.WriteEndElement();
    }
}
