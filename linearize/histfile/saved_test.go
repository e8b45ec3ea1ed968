package histfile

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/conset/conset/model"
)

// samples holds one clean file in each format.
var samples = map[Format]string{
	Native: `{"conset":1,"spec":"queue"}
{"client":0,"op":"insert","item":"café €","priority":3,"call":1,"return":2}
{"client":1,"op":"insert","item":7,"call":3,"return":4}
{"client":0,"op":"remove","item":7,"call":5,"return":6}
{"client":1,"op":"peek","item":null,"call":7,"return":8}
{"client":1,"op":"remove","call":9}
`,
	CSV: `client,op,item,priority,call,return
0,insert,café €,3,1,2
1,insert,7,,3,4
0,remove,7,,5,6
1,peek,,,7,8
1,remove,,,9,
`,
	Fastlin: "# queue\n# für später\ninsert 5 1 2\ninsert 7 3 4\nremove 7 5 6\npeek -1 7 8\n",
	Violin:  "# @object atomic-queue\n[1] call insert(é)\n[2] call insert(7)\n[1] return\n[2] return\n[3] call remove\n[3] return 7\n[4] call peek\n[4] return empty\n[5] call remove\n",
}

func TestSamples(t *testing.T) {
	native := strings.Split(strings.TrimSpace(samples[Native]), "\n")[1:]
	for format, want := range map[Format][]string{
		Native: native,
		CSV:    native,
		Fastlin: {
			`{"op":"insert","item":5,"call":1,"return":2}`, `{"op":"insert","item":7,"call":3,"return":4}`,
			`{"op":"remove","item":7,"call":5,"return":6}`, `{"op":"peek","item":null,"call":7,"return":8}`,
		},
		Violin: {
			`{"client":1,"op":"insert","item":"é","call":2,"return":4}`, `{"client":2,"op":"insert","item":7,"call":3,"return":5}`,
			`{"client":3,"op":"remove","item":7,"call":6,"return":7}`, `{"client":4,"op":"peek","item":null,"call":8,"return":9}`,
			`{"client":5,"op":"remove","call":10}`,
		},
	} {
		f := mustRead(t, samples[format], model.Queue())
		assert.Equal(t, format, f.Format)
		assert.Equal(t, want, spelledRows(t, f))
	}
}

func replacing(oldNew ...string) func(string) string { return strings.NewReplacer(oldNew...).Replace }

func matching(pattern, with string) func(string) string {
	return func(s string) string { return regexp.MustCompile(pattern).ReplaceAllString(s, with) }
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		s, err := e.NewEncoder().String(s)
		if err != nil {
			panic(err)
		}
		return s
	}
}

func above(lines string) func(string) string { return func(s string) string { return lines + s } }

// habits are the ways in which people save a file. One with no format applies to all.
var habits = []struct {
	name   string
	format Format
	save   func(string) string
}{
	{"byte-order mark", "", above("\uFEFF")},
	{"UTF-16", "", encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
	{"UTF-16 big-endian", "", encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM))},
	{"UTF-16 unmarked", "", encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM))},
	{"UTF-16 big-endian unmarked", "", encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
	{"UTF-32", "", encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM))},
	{"Windows-1252", "", encoded(charmap.Windows1252)},
	{"CRLF", "", replacing("\n", "\r\n")},
	{"CR", "", replacing("\n", "\r")},
	{"CRCRLF", "", replacing("\n", "\r\r\n")},
	{"no last line end", "", matching(`\n+$`, "")},
	{"blank rows", "", matching(`(?m)^`, "\n \t\u00a0\n")},
	{"rows of separators", "", matching(`(?m)^`, ",,,\n; ;\n")},
	{"spaces around lines", "", matching(`(?m)^(.+)$`, "  $1 ")},
	{"a title", "", above("Results of run [3], 2024-03-01\nExported by;Ann\n\n")},
	{"comments", "", matching(`(?m)^`, "# so far, so good\n")},
	{"a code fence", "", func(s string) string { return "```text\n" + s + "```\n" }},
	{"capitals", "", replacing("insert", "INSERT", "remove", "Remove", "call", "Call", "return", "RETURN", "item", "Item", "queue", "Queue", "conset", "Conset", "spec", "SPEC", "empty", "EMPTY")},
	{"queue verbs", "", replacing("insert", "enqueue", "remove", "dequeue", "peek", "front")},
	{"short verbs", "", replacing("insert", "enq", "remove", "deq")},
	{"stack verbs", "", replacing("insert", "push", "remove", "pop", "peek", "top")},
	{"Java's verbs", "", replacing("insert", "offer", "remove", "poll")},

	{"Python's spaces", Native, replacing(",", ", ", ":", ": ")},
	{"more spaces", Native, replacing(",", " ,\t", ":", " : ", "{", "{ ", "}", " }")},
	{"extra keys", Native, replacing(`{"client"`, `{"note":{"op":["}",1]},"spec":"x","t":NaN,"client"`)},
	{"keys in another order", Native, matching(`\{("client":\d),(.*)\}`, "{$2,$1}")},
	{"last commas", Native, replacing("}", ",},")},
	{"times as strings", Native, matching(`("call"|"return"|"priority"):(\d)`, `$1:"$2"`)},
	{"integers as floats", Native, matching(`("conset"|"client"|"item"):(\d)`, "$1:$2.0")},
	{"the header last", Native, matching(`(?s)^(.*?\n)(.*)`, "$2$1")},

	{"semicolons", CSV, replacing(",", ";")},
	{"tabs", CSV, replacing(",", "\t")},
	{"bars", CSV, replacing(",", "|")},
	{"Excel's hint", CSV, above("sep=,\n")},
	{"a padded title", CSV, above("Queue run,,,,,\n,,,,,\n")},
	{"spaces around fields", CSV, replacing(",", " , ")},
	{"spaces around tabs", CSV, replacing(",", " \t ")},
	{"every field quoted", CSV, matching(`(?m)^(.*),(.*),(.*),(.*),(.*),(.*)$`, `"$1", "$2","$3" ,"$4","$5","$6"`)},
	{"rows of empty quotes", CSV, replacing("\n1", "\n\"\",\"\"\n1")},
	{"columns in another order", CSV, matching(`(?m)^(.*),(.*),(.*),(.*),(.*),(.*)$`, "$6,$5,$4,$3,$2,$1")},
	{"extra columns", CSV, matching(`(?m)^(.+)$`, `x,$1,5" disk`)},
	{"an extra column of several lines", CSV, matching(`(?m)^(\d.+)$`, "$1,\"a,\"\"b\"\"\n0,insert,9,,1,2\"")},
	{"a last separator", CSV, matching(`(?m)^(\d.+)$`, "$1,")},
	{"a header as a comment", CSV, above("# ")},
	{"null", CSV, replacing("peek,,", "peek,NULL,", "9,", "9,null")},

	{"tabs", Fastlin, replacing(" ", "\t")},
	{"many spaces", Fastlin, replacing(" ", "   ")},
	{"semicolons", Fastlin, matching(`([a-z]{4}|\d) `, "$1; ")},
	{"commas", Fastlin, func(s string) string {
		return matching(`([a-z]{4}|\d) `, "$1,")(strings.Replace(s, "queue", "queue,,,", 1))
	}},
	{"a heading", Fastlin, replacing("queue\n", "queue\nMethod Value Start End\n")},
	{"extra columns", Fastlin, matching(`(?m)(\d)$`, "$1 thread-3 12 # pop")},
	{"the header last", Fastlin, matching(`(?s)^(.*?\n)(.*)`, "$2$1")},

	{"empty parentheses", Violin, replacing("remove", "remove()", "(7)", " ( 7 )")},
	{"tabs", Violin, replacing(" ", "\t")},
	{"semicolons", Violin, replacing("] ", "];", "call ", "call;", "return ", "return;")},
	{"inserts that say ok", Violin, replacing("[1] return", "[1] return ok # at last")},
}

func TestAFileAsPeopleSaveItReadsAsACleanOne(t *testing.T) {
	for format, clean := range samples {
		var options Options
		if format == CSV {
			options.Spec = model.Queue()
		}
		rowsOf := func(t *testing.T, content string) []string {
			f, err := readEveryWay(t, content, options)
			require.NoError(t, err, "%q", content)
			require.Equal(t, [2]string{string(format), "queue"}, [2]string{string(f.Format), f.History.Spec.String()})
			rows := spelledRows(t, f)
			for i := range rows {
				if format == Violin { // its times are line numbers
					rows[i] = matching(`:\d+(,"return"|})`, "$1")(rows[i])
				}
			}
			return rows
		}
		for _, habit := range habits {
			if habit.format != "" && habit.format != format {
				continue
			}
			t.Run(string(format)+"/"+habit.name, func(t *testing.T) {
				source := clean
				if strings.Contains(habit.name, "several lines") {
					source = strings.Replace(clean, "return", "return,note", 1)
				}
				require.NotEqual(t, clean, habit.save(source))
				assert.Equal(t, rowsOf(t, clean), rowsOf(t, habit.save(source)))
				assert.Equal(t, rowsOf(t, clean), rowsOf(t, habit.save(source+runway)))
			})
		}
	}
}
