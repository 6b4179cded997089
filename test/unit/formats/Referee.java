import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Properties;
import java.util.StringJoiner;

/** Reads properties files, each ended by a NUL, and prints them as a JSON list. */
public class Referee {
  public static void main(String[] args) throws Exception {
    String[] files = new String(System.in.readAllBytes(), StandardCharsets.ISO_8859_1).split("\0", -1);
    StringJoiner list = new StringJoiner(",", "[", "]");
    for (int index = 0; index < files.length - 1; index++) {
      Properties properties = new Properties();
      properties.load(new ByteArrayInputStream(files[index].getBytes(StandardCharsets.ISO_8859_1)));
      StringJoiner map = new StringJoiner(",", "{", "}");
      properties.forEach((key, value) -> map.add(quote(key) + ":" + quote(value)));
      list.add(map.toString());
    }
    System.out.print(list);
  }

  static String quote(Object text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.toString().chars().forEach(unit -> quoted.append(String.format("\\u%04x", unit)));
    return quoted.append('"').toString();
  }
}
